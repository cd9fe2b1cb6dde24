# `fieldgauge complete WORDS` prints "files" or "words", then a word, a tab and its meaning on each line.
function __fieldgauge_ask
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l program (string replace -r '^~' $HOME -- $words[1])
    $program complete $words[2..] "$current" 2>/dev/null
end

complete -c fieldgauge -f -a '(__fieldgauge_ask)[2..]'
complete -c fieldgauge -F -n 'contains files (__fieldgauge_ask)[1]'
