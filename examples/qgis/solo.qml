<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Temporal">
  <renderer-v2 type="RuleRenderer">
    <rules key="solo">
      <rule key="solo-0" symbol="0" label="Route if alone" filter="kind = 'solo'"/>
    </rules>
    <symbols>
      <symbol name="0" type="line" alpha="1">
        <layer pass="0" class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option type="QString" name="line_color" value="123,135,148,255"/>
            <Option type="QString" name="line_width" value="0.4"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="line_style" value="dot"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>1</layerGeometryType>
</qgis>
