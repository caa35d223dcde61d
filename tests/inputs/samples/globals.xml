<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[3]" startIndex="0"> 0..2 </array>
    <array id="m" size="[2][2]"> <domain for="m[0][]"> 0 1 </domain> <domain for="others"> 0..1 </domain> </array>
    <var id="b"> 0 1 </var>
    <var id="c" as="b"/>
  </variables>
  <constraints>
    <or>
      <allDifferent> <list> x[] </list> <except> 0 </except> </allDifferent>
      <lex> <matrix> m[][] </matrix> <operator> le </operator> </lex>
      <not> <allEqual> x[0..1] b </allEqual> </not>
    </or>
    <ordered reifiedBy="c"> <list> x[] </list> <lengths> 0 1 </lengths> <operator> le </operator> </ordered>
    <count> <list> x[] </list> <values> 1 b </values> <condition> (in,0..2) </condition> </count>
    <nValues> <list> x[] </list> <condition> (notin,{0,4}) </condition> </nValues>
    <cardinality> <list> m[][] </list> <values closed="true"> 0 1 </values> <occurs> 0..4 x[2] </occurs> </cardinality>
    <maximum> <list> x[] </list> <condition> (ge,b) </condition> </maximum>
    <element> <list startIndex="0"> 1 m[0][0] 0 </list> <index> x[0] </index> <value> m[0][0] </value> </element>
    <slide circular="true"> <list offset="1"> x[] </list> <intension> le(dist(%0,%1),pow(2,1)) </intension> </slide>
    <intension> or(in(div(x[0],2),set(0,1)),eq(if(b,min(x[1],2),sqr(c)),1)) </intension>
  </constraints>
</instance>
