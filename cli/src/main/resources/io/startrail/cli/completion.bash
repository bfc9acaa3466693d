# Completes the startrail command in bash and zsh. To try it: source <(startrail completion)

# What may follow a command, or one of its options: "<file>", "<folder>", or some words.
# It fails for anything else, such as an option that takes no value.
_startrail_next() {
  case $1 in
ROWS
    *) return 1 ;;
  esac
}

# Sets "offer" for the word at the cursor, which is $1. The words before it follow.
_startrail_offer() {
  local current=$1 command=startrail option='' flags='' word
  shift
  for word in "$@"; do
    if [ -n "$option" ]; then
      # bash splits --repo=DIR into three words.
      [ "$word" = '=' ] || option=''
    elif _startrail_next "$command $word"; then
      case $word in
        -*) option=$word ;;
        *) command="$command $word" ;;
      esac
    fi
  done
  _startrail_next "$command${option:+ $option}"
  case $option:$current in
    :-*=*) _startrail_next "$command ${current%%=*}" || offer='' ;;
    :-*) offer=$flags ;;
  esac
}

# Paths are left to the shell, which knows how to quote them.
_startrail_in_bash() {
  local offer='' current=${COMP_WORDS[COMP_CWORD]}
  _startrail_offer "$current" "${COMP_WORDS[@]:1:COMP_CWORD-1}"
  COMPREPLY=()
  case $offer in
    '<file>') ;;
    '<folder>') compopt +o default -o dirnames 2>/dev/null ;;
    *)
      compopt +o default 2>/dev/null
      COMPREPLY=($(compgen -W "$offer" -- "${current#=}"))
      ;;
  esac
  return 0
}

_startrail_in_zsh() {
  local offer=''
  _startrail_offer "${words[CURRENT]}" "${words[@]:1:$((CURRENT - 2))}"
  compset -P '-*='
  case $offer in
    '<file>') _files ;;
    '<folder>') _path_files -/ ;;
    *) eval 'compadd -- ${=offer}' ;;
  esac
}

if [ -n "${ZSH_VERSION-}" ]; then
  type compdef >/dev/null || { autoload -U compinit && compinit; }
  compdef _startrail_in_zsh startrail
else
  complete -o default -F _startrail_in_bash startrail
fi
