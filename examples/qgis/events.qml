<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Temporal">
  <temporal enabled="1" mode="4" startExpression="to_datetime(&quot;time_at&quot;)" endExpression="to_datetime(&quot;time_at&quot;) + make_interval(seconds:=max(coalesce(&quot;duration_s&quot;, 0), 60))"/>
  <renderer-v2 type="RuleRenderer">
    <rules key="events">
      <rule key="events-0" symbol="0" label="Change of lead" filter="kind = 'rotate'"/>
      <rule key="events-1" symbol="1" label="Break" filter="kind = 'break'"/>
      <rule key="events-2" symbol="2" label="Wait" filter="kind = 'wait'"/>
      <rule key="events-3" symbol="3" label="Stop" filter="kind = 'stop'"/>
      <rule key="events-4" symbol="4" label="Split" filter="kind = 'split'"/>
      <rule key="events-5" symbol="5" label="Merge" filter="kind = 'merge'"/>
    </rules>
    <symbols>
      <symbol name="0" type="marker" alpha="1">
        <layer pass="0" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="circle"/>
            <Option type="QString" name="color" value="106,81,163,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="2.4"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="1" type="marker" alpha="1">
        <layer pass="1" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="square"/>
            <Option type="QString" name="color" value="82,96,109,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="3"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="2" type="marker" alpha="1">
        <layer pass="2" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="hexagon"/>
            <Option type="QString" name="color" value="86,180,233,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="3.4"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="3" type="marker" alpha="1">
        <layer pass="3" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="pentagon"/>
            <Option type="QString" name="color" value="0,0,0,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="3.6"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="4" type="marker" alpha="1">
        <layer pass="4" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="diamond"/>
            <Option type="QString" name="color" value="230,159,0,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="4.4"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="5" type="marker" alpha="1">
        <layer pass="5" class="SimpleMarker" enabled="1">
          <Option type="Map">
            <Option type="QString" name="name" value="triangle"/>
            <Option type="QString" name="color" value="0,158,115,255"/>
            <Option type="QString" name="outline_color" value="255,255,255,255"/>
            <Option type="QString" name="outline_width" value="0.4"/>
            <Option type="QString" name="size" value="4.4"/>
            <Option type="QString" name="size_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>0</layerGeometryType>
</qgis>
