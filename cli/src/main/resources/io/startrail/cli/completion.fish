# Completes the startrail command in fish. To try it: startrail completion fish | source

# Prints what may follow a command or one of its options, and then the command's flags.
# It fails for anything else, such as an option that takes no value.
function __startrail_next
    switch $argv[1]
ROWS
        case '*'
            return 1
    end
end

function __startrail_offer
    set -l command startrail
    set -l option
    for word in (commandline -opc)[2..-1]
        if set -q option[1]
            set option
        else if __startrail_next "$command $word" >/dev/null
            if string match -q -- '-*' $word
                set option $word
            else
                set -a command $word
            end
        end
    end
    set -l current (commandline -ct)
    set -l prefix
    if string match -q -- '--*=*' "$current"
        set option (string split -m 1 -- = $current)[1]
        set current (string split -m 1 -- = $current)[2]
        set prefix "$option="
    end
    set -l next (__startrail_next (string join -- ' ' $command $option))
    set -l offer "$next[1]"
    string match -q -- '-*' "$current"; and set offer "$next[2]"
    switch $offer
        case '<file>'
            set offer (__fish_complete_path $current)
        case '<folder>'
            set offer (__fish_complete_directories $current '')
        case '*'
            set offer (string split -n -- ' ' $offer)
    end
    string join -- \n "$prefix"$offer
end

complete -c startrail -f -a '(__startrail_offer)'
