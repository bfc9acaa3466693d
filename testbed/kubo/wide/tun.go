package main

import (
	"fmt"
	"net/netip"

	"golang.org/x/sys/unix"
)

const (
	// The kernel puts a virtio header before each packet, and takes it back unchanged. With it a
	// sender's burst of up to 64 KiB crosses as one packet, and nobody computes a checksum.
	virtioHeaderBytes = 10
	ipv4HeaderBytes   = 20
	protocolOffset    = 9
	maxFrameBytes     = virtioHeaderBytes + 1<<16
)

// openTun makes a TUN device, and gives its non-blocking descriptor.
func openTun(name string) (int, error) {
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return 0, fmt.Errorf("cannot open /dev/net/tun: %w", err)
	}
	request, err := unix.NewIfreq(name)
	if err != nil {
		return 0, err
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI | unix.IFF_VNET_HDR)
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		return 0, fmt.Errorf("cannot make the device %s: %w", name, err)
	}
	const tcpBursts, udpBursts = unix.TUN_F_CSUM | unix.TUN_F_TSO4, unix.TUN_F_USO4 | unix.TUN_F_USO6
	if unix.IoctlSetInt(fd, unix.TUNSETOFFLOAD, tcpBursts|udpBursts) == nil {
		return fd, nil
	}
	// Before Linux 6.2 a burst of datagrams is split for the device, which only costs more CPU.
	return fd, unix.IoctlSetInt(fd, unix.TUNSETOFFLOAD, tcpBursts)
}

// path is a direction between two hosts.
type path struct{ from, to netip.Addr }

// pathOf reads the addresses of a frame, if it holds an IPv4 packet.
func pathOf(frame []byte) (path, bool) {
	if len(frame) < virtioHeaderBytes+ipv4HeaderBytes || frame[virtioHeaderBytes]>>4 != 4 {
		return path{}, false
	}
	ip := frame[virtioHeaderBytes:]
	return path{netip.AddrFrom4([4]byte(ip[12:16])), netip.AddrFrom4([4]byte(ip[16:20]))}, true
}

// isUDP takes a frame that has a path.
func isUDP(frame []byte) bool {
	return frame[virtioHeaderBytes+protocolOffset] == unix.IPPROTO_UDP
}
