#compdef musper
# The flags are read from --help, so they cannot fall out of date.
local -a commands=(predict test cv explain list cnf decode bench)
if [[ $PREFIX == -* ]]; then
  compadd -- $($words[1] ${commands[(r)$words[2]]} --help | grep -oE '^  (-. \[ )?--[a-z-]+' | grep -oE -- '--[a-z-]+')
else
  ((CURRENT == 2)) && compadd -a commands
  _files
fi
