package main

import (
	"bytes"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"net/netip"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	maxHeldBytes = 256 << 20
	// While it holds packets, the line wakes once a tick and not for each one. A packet is then read
	// up to a tick late and sent up to a tick early, which cancel out on average.
	tick = time.Millisecond
	// The most packets that are read before those that are due get their turn.
	readBatch = 1024
)

type delaySettings struct {
	Device                                 string
	Seed                                   int64
	MinRoundTripMillis, MaxRoundTripMillis int
	// PacketLog, if set, is a file that gets a line for each packet between two named hosts.
	PacketLog string
}

type delayRequest struct {
	// Names fix a host's delays whatever address it has been given, and have its traffic counted.
	Names map[netip.Addr]string
	// Take asks for the counts, and starts them again from zero.
	Take bool
}

type delayCounts struct {
	Packets, Dropped int64
	// DelayNanos is the delay that packets were meant to get, and LateNanos what they got on top.
	DelayNanos, LateNanos time.Duration
	Flows                 []*flow
}

// flow is what one named host has sent to another.
type flow struct {
	From, To        string
	RoundTripMillis int64
	// Bytes are all of it, and UDPBytes the part that went over UDP.
	Bytes, UDPBytes int
	// FirstMillis is when the first packet left, since 1970.
	FirstMillis int64
}

// route is what is remembered of a path, so that a packet costs one look-up.
type route struct {
	delay time.Duration
	flow  *flow // nil unless both hosts are named
}

// delayLine writes each packet that it reads from a TUN device back to it, half a round trip later.
type delayLine struct {
	settings  delaySettings
	tun       int
	packetLog *os.File
	started   time.Time

	held      packetQueue
	heldBytes int
	sequence  uint64

	mutex  sync.Mutex // guards the fields below
	names  map[netip.Addr]string
	routes map[path]route
	counts delayCounts
}

func startDelayLine(settings delaySettings) (*delayLine, error) {
	line := &delayLine{
		settings: settings,
		started:  time.Now(),
		names:    map[netip.Addr]string{},
		routes:   map[path]route{},
		counts:   delayCounts{Flows: []*flow{}},
	}
	var err error
	if line.tun, err = openTun(settings.Device); err != nil {
		return nil, err
	}
	if settings.PacketLog != "" {
		if line.packetLog, err = os.Create(settings.PacketLog); err != nil {
			return nil, err
		}
	}
	go func() { log.Fatal("the delay line broke: ", line.forward()) }()
	return line, nil
}

func (line *delayLine) answer(request delayRequest) (delayCounts, error) {
	line.mutex.Lock()
	defer line.mutex.Unlock()
	for address, name := range request.Names {
		line.names[address] = name
	}
	if !request.Take {
		return delayCounts{Flows: []*flow{}}, nil
	}
	taken := line.counts
	line.counts = delayCounts{Flows: []*flow{}}
	clear(line.routes)
	return taken, nil
}

func (line *delayLine) forward() error {
	// A wire does not wait for the processor. Without the right to go first, lateness is reported.
	runtime.LockOSThread()
	_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), -15)
	buffer := make([]byte, maxFrameBytes)
	for {
		if err := line.wait(); err != nil && !errors.Is(err, unix.EINTR) {
			return err
		}
		for range readBatch {
			size, err := unix.Read(line.tun, buffer)
			if errors.Is(err, unix.EAGAIN) {
				break
			} else if err != nil {
				return err
			}
			line.hold(buffer[:size])
		}
		line.release()
	}
}

// wait sleeps until the next tick, or until a packet comes if none is held.
func (line *delayLine) wait() error {
	if len(line.held) == 0 {
		_, err := unix.Poll([]unix.PollFd{{Fd: int32(line.tun), Events: unix.POLLIN}}, -1)
		return err
	}
	rest := unix.NsecToTimespec(int64(tick - time.Since(line.started)%tick))
	return unix.Nanosleep(&rest, nil)
}

func (line *delayLine) hold(frame []byte) {
	path, ok := pathOf(frame)
	if !ok {
		return
	}
	line.mutex.Lock()
	defer line.mutex.Unlock()
	if line.heldBytes > maxHeldBytes {
		line.counts.Dropped++
		return
	}
	now := time.Now()
	route := line.routeOf(path, now)
	line.counts.Packets++
	line.counts.DelayNanos += route.delay
	if flow, size := route.flow, len(frame)-virtioHeaderBytes; flow != nil {
		flow.Bytes += size
		protocol := "tcp"
		if isUDP(frame) {
			protocol = "udp"
			flow.UDPBytes += size
		}
		if line.packetLog != nil {
			fmt.Fprintln(line.packetLog, now.UTC().Format("15:04:05.000"), flow.From, flow.To, size, protocol)
		}
	}
	line.sequence++
	line.heldBytes += len(frame)
	due := (now.Sub(line.started) + route.delay).Truncate(tick)
	heap.Push(&line.held, packet{due, line.sequence, bytes.Clone(frame)})
}

func (line *delayLine) release() {
	for len(line.held) > 0 {
		late := time.Since(line.started) - line.held[0].due
		if late < 0 {
			return
		}
		frame := heap.Pop(&line.held).(packet).frame
		line.heldBytes -= len(frame)
		_, err := unix.Write(line.tun, frame)
		line.mutex.Lock()
		line.counts.LateNanos += late
		if err != nil {
			line.counts.Dropped++
		}
		line.mutex.Unlock()
	}
}

func (line *delayLine) routeOf(path path, now time.Time) route {
	known, ok := line.routes[path]
	if ok {
		return known
	}
	from, fromIsNamed := line.nameOf(path.from)
	to, toIsNamed := line.nameOf(path.to)
	roundTrip := line.roundTrip(from, to)
	known.delay = roundTrip / 2
	if fromIsNamed && toIsNamed {
		known.flow = &flow{From: from, To: to, RoundTripMillis: roundTrip.Milliseconds(), FirstMillis: now.UnixMilli()}
		line.counts.Flows = append(line.counts.Flows, known.flow)
	}
	line.routes[path] = known
	return known
}

func (line *delayLine) nameOf(address netip.Addr) (string, bool) {
	if name, ok := line.names[address]; ok {
		return name, true
	}
	return address.String(), false
}

// roundTrip is uniform within the range, the same both ways, and fixed by the seed.
func (line *delayLine) roundTrip(a, b string) time.Duration {
	random := derive(line.settings.Seed, min(a, b)+" "+max(a, b))
	choices := uint64(line.settings.MaxRoundTripMillis - line.settings.MinRoundTripMillis + 1)
	extra := int(binary.BigEndian.Uint64(random[:]) % choices)
	return time.Duration(line.settings.MinRoundTripMillis+extra) * time.Millisecond
}
