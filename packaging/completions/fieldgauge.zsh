#compdef fieldgauge
# `fieldgauge complete WORDS` prints "files" or "words", then a word, a tab and its meaning on each line.
local -a lines offers
local result=1
lines=("${(@f)$(${~words[1]} complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
offers=("${(@)${(@)lines[2,-1]//:/\\:}/$'\t'/:}")
compset -P '--[^=]#='
if (( $#offers )); then
	offers=("${(@)${(@)offers#$IPREFIX}%:}")
	_describe fieldgauge offers && result=0
fi
[[ $lines[1] == files ]] && _files && result=0
return result
