// Command wide is the two halves of the testbed's wide network, which docs/testbed.md
// describes. "wide delay" holds packets back, and "wide dht" runs the DHT's servers. They are
// separate processes so that the servers' work cannot make a packet late.
//
// Each reads its settings as the first line of standard input, then answers one JSON request a
// line, and ends when that input does.
package main

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
)

func main() {
	if err := run(os.Args[1:]); err != nil && !errors.Is(err, io.EOF) {
		fmt.Fprintln(os.Stderr, "wide:", err)
		os.Exit(1)
	}
}

func run(arguments []string) error {
	switch {
	case len(arguments) == 1 && arguments[0] == "delay":
		return serve(startDelayLine, (*delayLine).answer)
	case len(arguments) == 1 && arguments[0] == "dht":
		return serve(startServers, (*servers).answer)
	}
	return errors.New("usage: wide delay|dht")
}

// serve starts a service from the first line, and answers the lines after it.
func serve[Settings, Service, Request, Reply any](
	start func(Settings) (Service, error),
	answer func(Service, Request) (Reply, error),
) error {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	in.DisallowUnknownFields()
	var settings Settings
	if err := in.Decode(&settings); err != nil {
		return err
	}
	service, err := start(settings)
	if err != nil {
		return err
	}
	for {
		var request Request
		if err := in.Decode(&request); err != nil {
			return err
		}
		reply, err := answer(service, request)
		if err != nil {
			return err
		}
		if err := out.Encode(reply); err != nil {
			return err
		}
	}
}

// derive gives the random bytes that a seed has for one purpose.
func derive(seed int64, purpose string) [32]byte {
	return sha256.Sum256(fmt.Appendf(nil, "%d %s", seed, purpose))
}
