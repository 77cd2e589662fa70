# Arguments: the word being typed, then those before it. Sets "found" to what it may become, and "files" if a file may.
_tapeloop_choices() {
  local current=$1 command=tapeloop option='' position=0 word
  shift
  for word in "$@"; do
    if [[ -n $option ]]; then
      option=''
    elif [[ $word == -?* ]]; then
      if _tapeloop_table "$command $word"; then option=$word; fi
    elif _tapeloop_table "$command $word options"; then
      command="$command $word"
    else
      position=$((position + 1))
    fi
  done
  found='' files=''
  if [[ -n $option ]]; then
    _tapeloop_table "$command $option"
  elif [[ $current == --*=* ]]; then
    _tapeloop_table "$command ${current%%=*}"
  elif [[ $current == -* ]]; then
    _tapeloop_table "$command options"
  else
    _tapeloop_table "$command $position" || _tapeloop_table "$command more"
  fi
}

