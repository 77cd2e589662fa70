_tapeloop() {
  # Not COMP_WORDS, which splits an address at its colons.
  local line=${COMP_LINE:0:COMP_POINT} current='' found files typed
  read -ra typed <<<"$line"
  if [[ $line != *[[:space:]] ]]; then
    current=${typed[${#typed[@]} - 1]}
    unset "typed[${#typed[@]} - 1]"
  fi
  _tapeloop_choices "$current" "${typed[@]:1}"
  read -rd '' -a COMPREPLY < <(compgen -W "$found" -- "${current#--*=}")
  if [[ -n $files ]]; then compopt -o default 2>/dev/null; fi
  return 0
}

complete -F _tapeloop tapeloop
