<instance>
  <presentation name="prices" format="XCSP 2.1" type="WCSP"/>
  <domains>
    <domain name="D">-1 1..3</domain>
    <domain name="S">thé café</domain>
  </domains>
  <variables>
    <variable name="drink" domain="S"/>
    <variable name="size" domain="D"/>
  </variables>
  <relations>
    <relation name="R" arity="2" semantics="soft" defaultCost="1">20:thé 1|café 1|
      35:café 3|-2:thé 2</relation>
  </relations>
  <constraints initialCost="5" maximalCost="1000">
    <constraint scope="drink size" reference="R"/>
  </constraints>
</instance>
