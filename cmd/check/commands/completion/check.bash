# Completion of check for bash. Load it with: eval "$(check completion bash)"
_check() {
  local current=$2 word files=
  COMPREPLY=()
  while IFS= read -r word; do
    case $word in
      :file) files=1 ;;
      -*) [[ $current == -* && $word == "$current"* ]] && COMPREPLY+=("$word") ;;
      "$current"*) COMPREPLY+=("$word") ;;
    esac
  done < <("${1/#\~\//$HOME/}" completion --next -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
  if [[ $files ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  fi
}
complete -F _check check
