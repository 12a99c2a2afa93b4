# Matplotlib's settings for every figure.
axes.spines.right: false
axes.spines.top: false
axes.titlelocation: left
axes.titlesize: 10
font.size: 9
legend.frameon: false
pdf.fonttype: 42
savefig.dpi: 130
text.parse_math: false # a feature named "$x$" stays text
