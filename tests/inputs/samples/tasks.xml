<instance format="XCSP3" type="CSP">
  <variables>
    <array id="s" size="[3]"> 0..2 </array>
    <array id="t" size="[3]"> 0..2 </array>
  </variables>
  <constraints>
    <channel> <list startIndex="0"> s[] </list> <list> t[] </list> </channel>
    <circuit> <list startIndex="0"> s[] </list> <size> 3 </size> </circuit>
    <noOverlap> <origins> s[] </origins> <lengths> 1 1 1 </lengths> </noOverlap>
    <cumulative>
      <origins> t[] </origins> <lengths> 2 1 1 </lengths> <heights> 1 2 1 </heights>
      <condition> (le,3) </condition>
    </cumulative>
    <binPacking> <list> s[] </list> <sizes> 2 3 1 </sizes> <condition> (le,4) </condition> </binPacking>
    <knapsack>
      <list> t[] </list> <weights> 1 2 3 </weights> <condition> (le,8) </condition>
      <profits> 3 1 2 </profits> <condition> (ge,1) </condition>
    </knapsack>
    <stretch> <list> s[] </list> <values> 0 1 2 </values> <widths> 1..2 1 1..3 </widths> </stretch>
    <precedence> <list> 0 1 t[0] </list> <values> 0 1 2 </values> </precedence>
    <mdd> <list> s[0] t[0] </list> <transitions> (r,1,a)(r,2,b)(a,2,z)(b,1,z) </transitions> </mdd>
  </constraints>
</instance>
