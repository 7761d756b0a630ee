// The source of plans.pdf, a made-up sheet. Set it with: typst compile plans.typ
#set document(date: none)
#set page(width: 17in, height: 11in, margin: (rest: 0.8in, right: 3in), background: {
  place(center + horizon, rect(width: 16.2in, height: 10.2in, stroke: 1.5pt))
  place(right + horizon, dx: -0.4in, rect(width: 2.2in, height: 10.2in, inset: 12pt, stroke: 1.5pt, align(center + bottom)[
    EXAMPLE HOUSE \ A MADE-UP DESIGN #v(0.5in) SCHEDULES #v(0.3in) SHEET #v(0pt) #text(28pt)[S-501]
  ]))
})
#set text(font: "DejaVu Sans Mono", size: 8pt)
#set smartquote(enabled: false)
#set table(align: center + horizon, inset: 6pt, stroke: 0.5pt)
#show table.cell.where(y: 0): strong
#show heading: set text(12pt)

= SHEAR WALL SCHEDULE
#table(
  columns: 6,
  [MARK], [SHEATHING], [NAILING \ (EDGE/FIELD)], [FRAMING \ AT EDGES], [ANCHOR BOLTS], [ALLOWABLE SEISMIC \ SHEAR (PLF)],
  "SW1", "15/32\" OSB", "8d COMMON @ 6\"/12\"", "2x", "5/8\" @ 48\" O.C.", "260",
  "SW2", "15/32\" OSB", "8d COMMON @ 4\"/12\"", "3x", "5/8\" @ 24\" O.C.", "490",
  "SW3", "15/32\" STR", "10d COMMON @ 3\"/12\"", "3x", "5/8\" @ 16\" O.C.", "600",
  "SW4", "15/32\" STRUCT I", "10d COMMON @ 2\"/12\"", "2x", "5/8\" @ 12\" O.C.", "870",
)
NOTES: \
1\. STUDS ARE DOUGLAS FIR-LARCH AT 16" O.C. \
2\. BLOCK ALL PANEL EDGES.

#v(0.6in)
= FOOTING SCHEDULE
#table(
  columns: 4,
  [MARK], [WIDTH], [DEPTH], [REINFORCING],
  "F1", "15\"", "18\"", "(2) #4 CONTINUOUS",
  "F2", "24\"", "18\"", "(3) #4 CONTINUOUS",
)
