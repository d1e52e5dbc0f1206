<plant>
    <seed name="bean" subType="0">
        <parameter name="seedPos.z" value="-2"/>
        <parameter name="maxB" value="9"/>
        <parameter name="firstB" value="2"/>
        <parameter name="delayB" value="4"/>
        <parameter name="simulationTime" value="12"/>
        <parameter name="nC" value="0"/>
    </seed>
    <root name="tap" subType="1">
        <parameter name="gf" value="2"/>
        <parameter name="r" value="2.5"/>
        <parameter name="lmax" value="10"/>
        <parameter name="lb" value="1"/>
        <parameter name="la" value="3"/>
        <parameter name="ln" value="1.5"/>
        <parameter name="a" value="0.05" dev="0.01"/>
        <parameter name="hairsLength" value="0"/>
        <parameter name="successor" ruleId="0" numLat="1" Where="" subType="2" organType="2" percentage="1"/>
    </root>
    <root name="lateral" subType="2">
        <parameter name="gf" value="2"/>
        <parameter name="lmax" value="2"/>
        <parameter name="tropismT" value="2"/>
    </root>
</plant>
