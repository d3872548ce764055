# The flags are read from --help, so they cannot fall out of date.
_musper() {
  local word=${COMP_WORDS[COMP_CWORD]} command= choices= program=${COMP_WORDS[0]}
  # The words are as typed, so the shell has not yet expanded a ~ in them.
  [[ $program == "~/"* ]] && program=$HOME/${program:2}
  case ${COMP_WORDS[1]} in predict | test | cv | explain | list | cnf | decode | bench) command=${COMP_WORDS[1]} ;; esac
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --pruning) choices="all none musp bk dominance bound reducible batch" ;;
    --jobs) choices="parallel slurm" ;;
    *) if [[ $word == -* ]]; then
      choices=$("$program" $command --help | grep -oE '^  (-. \[ )?--[a-z-]+' | grep -oE -- '--[a-z-]+')
    elif ((COMP_CWORD == 1)); then
      choices="predict test cv explain list cnf decode bench"
    fi ;;
  esac
  COMPREPLY=()
  [[ $word == "~"* ]] && return
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -o plusdirs -F _musper musper
