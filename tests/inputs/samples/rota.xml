<instance format="XCSP3" type="COP">
  <!-- Who opens the café, and for how long. -->
  <variables>
    <array id="x" size="[2][3]"> 0..2 </array>
    <var id="who" type="symbolic"> Zoé Max </var>
    <var id="n"> 0 2 4..6 </var>
  </variables>
  <constraints>
    <allDifferent> x[0][] </allDifferent>
    <extension>
      <list> who x[1][0] </list>
      <supports> (Zoé,*)
        (Max,1) </supports>
    </extension>
    <group>
      <intension> ne(%0,mod(add(%1,1),3)) </intension>
      <args> x[0][0] x[1][0] </args>
      <args> x[0][1] x[1][1] </args>
    </group>
    <block>
      <sum>
        <list> x[1][] </list>
        <coeffs> 1x2 2 </coeffs>
        <condition> (le,n) </condition>
      </sum>
      <regular>
        <list> x[][2] </list>
        <transitions> (a,0,a)(a,1,b)(a,2,a)(b,0,a) </transitions>
        <start> a </start>
        <final> a b </final>
      </regular>
    </block>
  </constraints>
  <objectives>
    <minimize type="sum"> x[1][] </minimize>
  </objectives>
</instance>
