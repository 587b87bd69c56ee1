# Completion for bash, and for zsh after `autoload bashcompinit && bashcompinit`. Source this file.
# The words come from carpool's own help, so they cannot go out of date.
# shellcheck shell=bash disable=SC2207
_carpool() {
  local word=${COMP_WORDS[COMP_CWORD]} words=''
  if [ "$COMP_CWORD" -eq 1 ]; then
    words=$("${COMP_WORDS[0]}" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z]*\)  .*/\1/p')
  elif [[ $word == -* ]]; then
    words=$("${COMP_WORDS[0]}" "${COMP_WORDS[1]}" --help 2>/dev/null |
      sed -n -e 's/\[no-\]//' -e 's/^ [ *]\{0,5\}\(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _carpool carpool ./carpool
