# Completion of check for zsh. Load it, after compinit, with: eval "$(check completion zsh)"
_check() {
  local -a next
  next=(${(f)"$(${~words[1]} completion --next -- "${(@)words[2,CURRENT-1]}" 2>/dev/null)"})
  [[ $PREFIX == -* ]] || next=(${next:#-*})
  compadd -- ${next:#:file}
  if (( ${next[(Ie):file]} )); then _files; fi
}
compdef _check check
