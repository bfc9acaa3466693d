package main

import (
	"context"
	gotls "crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/transport"
	libp2pquic "github.com/libp2p/go-libp2p/p2p/transport/quic"
	"github.com/libp2p/go-libp2p/p2p/transport/quicreuse"
	"github.com/libp2p/go-libp2p/p2p/transport/tcp"
	ma "github.com/multiformats/go-multiaddr"
	"github.com/quic-go/quic-go"
)

const port = 4001

func listenAddresses(ip net.IP, withQUIC bool) []ma.Multiaddr {
	addresses := []ma.Multiaddr{ma.StringCast(fmt.Sprintf("/ip4/%s/tcp/%d", ip, port))}
	if withQUIC {
		addresses = append(addresses, ma.StringCast(fmt.Sprintf("/ip4/%s/udp/%d/quic-v1", ip, port)))
	}
	return addresses
}

// transportsAt dial from the server's own address. The kernel would pick the hub's, whose packets
// get no delay.
func transportsAt(ip net.IP, withQUIC bool) libp2p.Option {
	tcpDialer := func(ma.Multiaddr) (tcp.ContextDialer, error) {
		return &net.Dialer{LocalAddr: &net.TCPAddr{IP: ip}}, nil
	}
	overTCP := libp2p.Transport(tcp.NewTCPTransport, tcp.WithDialerForAddr(tcpDialer))
	if !withQUIC {
		return overTCP
	}
	bind := func(family string, asked *net.UDPAddr) (net.PacketConn, error) {
		return net.ListenUDP(family, &net.UDPAddr{IP: ip, Port: asked.Port})
	}
	// AutoNAT's dialler is built from the host's transports, but ignores the option QUICReuse.
	newQUIC := func(key crypto.PrivKey, reset quic.StatelessResetKey, token quic.TokenGeneratorKey) (transport.Transport, error) {
		sockets, err := quicreuse.NewConnManager(reset, token, quicreuse.OverrideListenUDP(bind))
		if err != nil {
			return nil, err
		}
		return libp2pquic.NewTransport(key, sockets, nil, nil, &network.NullResourceManager{})
	}
	return libp2p.ChainOptions(overTCP, libp2p.Transport(newQUIC))
}

// refuseQUICAt does for a dark address what the kernel does for TCP, as a QUIC dialler ignores
// "port unreachable". It hears nothing once the hub drops the packets for that address.
func refuseQUICAt(ip net.IP) error {
	socket, err := net.ListenUDP("udp4", &net.UDPAddr{IP: ip, Port: port})
	if err != nil {
		return err
	}
	refuser := &quic.Transport{
		Conn: socket,
		ConnContext: func(context.Context, *quic.ClientInfo) (context.Context, error) {
			return nil, errors.New("dark")
		},
	}
	_, err = refuser.Listen(&gotls.Config{}, nil)
	return err
}
