# Completion of check for fish. Load it with: check completion fish | source
function __check_next
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    for word in ($words[1] completion --next -- $words[2..] 2>/dev/null)
        if test "$word" = :file
            __fish_complete_path "$current"
        else if string match -q -- '-*' "$current"; or not string match -q -- '-*' "$word"
            echo $word
        end
    end
end
complete --command check --no-files --arguments '(__check_next)'
