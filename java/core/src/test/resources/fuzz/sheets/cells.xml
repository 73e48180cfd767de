<worksheet><sheetData>
<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c><c r="C1" t="s"><v>2</v></c></row>
<row r="2"><c r="A2" s="1"><v>45956.09375</v></c><c r="B2"><v>1.5E-3</v></c><c r="C2" t="s"><v>3</v></c></row>
<row r="4"><c r="A4" s="1"><v>45956.1</v></c><c r="B4"><f>B2*2</f><v>3</v></c><c r="C4" t="inlineStr"><is><t>b</t></is></c></row>
<row><c s="1"><v>45957</v></c><c t="e"><v>#N/A</v></c><c t="b"><v>1</v></c><c s="2"><v>0.5</v></c></row>
</sheetData></worksheet>
