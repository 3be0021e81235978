<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Temporal">
  <temporal enabled="1" mode="4" startExpression="to_datetime(&quot;start_at&quot;)" endExpression="to_datetime(&quot;end_at&quot;)"/>
  <renderer-v2 type="RuleRenderer">
    <rules key="legs">
      <rule key="legs-0" symbol="0" label="Alone" filter="mode = 'solo'"/>
      <rule key="legs-1" symbol="1" label="Platoon, wider with more vehicles" filter="mode = 'lead'"/>
      <rule key="legs-2" symbol="2" label="A vehicle, as time plays" filter="mode = 'solo' AND epoch(@map_start_time) &gt;= epoch(to_datetime(&quot;start_at&quot;)) AND epoch(@map_start_time) &lt; epoch(to_datetime(&quot;end_at&quot;))"/>
      <rule key="legs-3" symbol="3" label="A platoon, as time plays" filter="mode = 'lead' AND epoch(@map_start_time) &gt;= epoch(to_datetime(&quot;start_at&quot;)) AND epoch(@map_start_time) &lt; epoch(to_datetime(&quot;end_at&quot;))"/>
    </rules>
    <symbols>
      <symbol name="0" type="line" alpha="1">
        <layer pass="0" class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option type="QString" name="line_color" value="82,96,109,255"/>
            <Option type="QString" name="line_width" value="0.5"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="line_style" value="solid"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="1" type="line" alpha="1">
        <layer pass="1" class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option type="QString" name="line_color" value="209,36,47,255"/>
            <Option type="QString" name="line_width" value="1.4"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="line_style" value="solid"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option type="QString" name="type" value="collection"/>
              <Option type="Map" name="properties">
                <Option type="Map" name="outlineWidth">
                  <Option type="bool" name="active" value="true"/>
                  <Option type="int" name="type" value="3"/>
                  <Option type="QString" name="expression" value="min(0.7 * &quot;size&quot;, 4)"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol name="2" type="line" alpha="1">
        <layer pass="2" class="GeometryGenerator" enabled="1">
          <Option type="Map">
            <Option type="QString" name="SymbolType" value="Marker"/>
            <Option type="QString" name="geometryModifier" value="line_interpolate_point($geometry, length($geometry) * (epoch(@map_start_time) - epoch(to_datetime(&quot;start_at&quot;))) / (epoch(to_datetime(&quot;end_at&quot;)) - epoch(to_datetime(&quot;start_at&quot;))))"/>
            <Option type="QString" name="units" value="MapUnit"/>
          </Option>
          <symbol name="@2@0" type="marker" alpha="1">
            <layer pass="0" class="SimpleMarker" enabled="1">
              <Option type="Map">
                <Option type="QString" name="name" value="circle"/>
                <Option type="QString" name="color" value="82,96,109,255"/>
                <Option type="QString" name="outline_color" value="255,255,255,255"/>
                <Option type="QString" name="outline_width" value="0.4"/>
                <Option type="QString" name="size" value="3"/>
                <Option type="QString" name="size_unit" value="MM"/>
              </Option>
            </layer>
          </symbol>
        </layer>
      </symbol>
      <symbol name="3" type="line" alpha="1">
        <layer pass="3" class="GeometryGenerator" enabled="1">
          <Option type="Map">
            <Option type="QString" name="SymbolType" value="Marker"/>
            <Option type="QString" name="geometryModifier" value="line_interpolate_point($geometry, length($geometry) * (epoch(@map_start_time) - epoch(to_datetime(&quot;start_at&quot;))) / (epoch(to_datetime(&quot;end_at&quot;)) - epoch(to_datetime(&quot;start_at&quot;))))"/>
            <Option type="QString" name="units" value="MapUnit"/>
          </Option>
          <symbol name="@3@0" type="marker" alpha="1">
            <layer pass="0" class="SimpleMarker" enabled="1">
              <Option type="Map">
                <Option type="QString" name="name" value="circle"/>
                <Option type="QString" name="color" value="120,10,20,255"/>
                <Option type="QString" name="outline_color" value="255,255,255,255"/>
                <Option type="QString" name="outline_width" value="0.4"/>
                <Option type="QString" name="size" value="5"/>
                <Option type="QString" name="size_unit" value="MM"/>
              </Option>
            </layer>
          </symbol>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>1</layerGeometryType>
</qgis>
