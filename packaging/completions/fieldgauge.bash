# `fieldgauge complete WORDS` prints "files" or "words", then a word, a tab and its meaning on each line.
_fieldgauge() {
	local lines line words=("${COMP_WORDS[@]:1:COMP_CWORD}")
	# Bash splits --flag=value at the sign, and replaces only what follows it.
	[[ ${words[*]: -1} == = ]] && words+=("")
	COMPREPLY=()
	{
		read -r line
		[[ $line == files ]] && compopt -o default
		while IFS= read -r line; do
			lines+=("${line%%$'\t'*}")
		done
	} < <("${1/#\~/$HOME}" complete "${words[@]}" 2>/dev/null)
	for line in "${lines[@]}"; do
		printf -v line %q "$line"
		COMPREPLY+=("$line")
	done
}
complete -F _fieldgauge fieldgauge
