package main

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	pb "github.com/libp2p/go-libp2p-kad-dht/pb"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	manet "github.com/multiformats/go-multiaddr/net"
)

// cost is what one remote address has asked of all the servers.
type cost struct {
	// Connections are those that it opened, and QUICConnections those of them that were over QUIC.
	Connections, QUICConnections int
	// Requests are by type, such as FIND_NODE.
	Requests map[string]int
	// FirstMillis is when the first request of each type came, since 1970.
	FirstMillis map[string]int64
}

type providerRecord struct {
	provider peer.ID
	key      string
}

// ledger counts for all the servers together.
type ledger struct {
	mutex   sync.Mutex
	costs   map[string]*cost
	records map[providerRecord][]peer.ID
	// refusing are the servers that take no provider record.
	refusing []peer.ID
}

func newLedger() *ledger {
	return &ledger{costs: map[string]*cost{}, records: map[providerRecord][]peer.ID{}}
}

func (l *ledger) refuseAt(servers []peer.AddrInfo) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.refusing = peer.AddrInfosToIDs(servers)
}

func (l *ledger) connected(_ network.Network, connection network.Conn) {
	if connection.Stat().Direction == network.DirInbound {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		cost := l.costOf(connection)
		cost.Connections++
		if connection.ConnState().Transport == "quic-v1" {
			cost.QUICConnections++
		}
	}
}

func (l *ledger) requested(_ context.Context, stream network.Stream, request *pb.Message) {
	connection, kind := stream.Conn(), request.GetType().String()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	cost := l.costOf(connection)
	if cost.Requests[kind]++; cost.Requests[kind] == 1 {
		cost.FirstMillis[kind] = time.Now().UnixMilli()
	}
	if slices.Contains(l.refusing, connection.LocalPeer()) {
		// The server then finds no provider in a record, and resets the stream.
		request.ProviderPeers = nil
	}
	if request.GetType() == pb.Message_ADD_PROVIDER && namesItsSender(request, connection.RemotePeer()) {
		record := providerRecord{connection.RemotePeer(), string(request.GetKey())}
		if !slices.Contains(l.records[record], connection.LocalPeer()) {
			l.records[record] = append(l.records[record], connection.LocalPeer())
		}
	}
}

// namesItsSender is the test that a server applies before it stores a provider record.
func namesItsSender(request *pb.Message, sender peer.ID) bool {
	return slices.ContainsFunc(pb.PBPeersToPeerInfos(request.GetProviderPeers()), func(named *peer.AddrInfo) bool {
		return named.ID == sender && len(named.Addrs) > 0
	})
}

func (l *ledger) costOf(connection network.Conn) *cost {
	ip, _ := manet.ToIP(connection.RemoteMultiaddr()) // No connection is relayed.
	address := ip.String()
	if l.costs[address] == nil {
		l.costs[address] = &cost{Requests: map[string]int{}, FirstMillis: map[string]int64{}}
	}
	return l.costs[address]
}

func (l *ledger) copyOfCosts() map[string]cost {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	copied := map[string]cost{}
	for address, each := range l.costs {
		copied[address] = cost{each.Connections, each.QUICConnections, maps.Clone(each.Requests), maps.Clone(each.FirstMillis)}
	}
	return copied
}

// holders are the servers that took this provider's record for the key.
func (l *ledger) holders(provider peer.ID, key string) []peer.ID {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.Clone(l.records[providerRecord{provider, key}])
}
