_tapeloop() {
  local found files
  _tapeloop_choices "$PREFIX" "${(@)words[2,CURRENT-1]}"
  compset -P '--*='
  compadd -- ${=found} || { [[ -n $files ]] && _files }
}

# Found in $fpath, this file is run by the first Tab, which it must then answer too.
if [[ $funcstack[1] == _tapeloop ]]; then _tapeloop; else compdef _tapeloop tapeloop; fi
