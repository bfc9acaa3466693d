package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"runtime/debug"
	"slices"

	"github.com/ipfs/boxo/ipns"
	"github.com/ipfs/go-cid"
	"github.com/libp2p/go-libp2p"
	dht "github.com/libp2p/go-libp2p-kad-dht"
	"github.com/libp2p/go-libp2p-kad-dht/amino"
	"github.com/libp2p/go-libp2p-kbucket/peerdiversity"
	record "github.com/libp2p/go-libp2p-record"
	"github.com/libp2p/go-libp2p/core/connmgr"
	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/peerstore"
	"github.com/libp2p/go-libp2p/p2p/security/noise"
	tls "github.com/libp2p/go-libp2p/p2p/security/tls"
	ma "github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
)

type serverSettings struct {
	Seed int64
	// Live and Dark have an IP address for each server. A dark one accepts no connection.
	Live, Dark []net.IP
	// Guests are servers in other processes, which get their place in the tables like the rest.
	Guests []peer.AddrInfo
	// QUIC says whether the servers listen on it beside TCP.
	QUIC bool
}

type serverRequest struct {
	// Members asks for the servers' TCP multiaddrs, and Costs for what each remote address has cost them.
	Members, Costs bool
	// Peer asks how many servers know it as a DHT server, and where its records for Cids lie.
	Peer peer.ID
	Cids []string
	// Taking is how many of the live servers take provider records from now on. The rest refuse.
	Taking *int
}

type serverReply struct {
	Live, Dark      []string
	Costs           map[string]cost
	KnownAsServerBy int
	Placements      []placement
}

// servers are the DHT's members, and the live ones' account of what they were asked.
type servers struct {
	running    []*dht.IpfsDHT
	live, dark []peer.AddrInfo
	ledger     *ledger
}

func startServers(settings serverSettings) (*servers, error) {
	// Memory is cheaper here than the processor, which the nodes under test need.
	debug.SetGCPercent(300)
	s := &servers{ledger: newLedger()}
	for _, ip := range settings.Live {
		key, member, err := memberAt(settings, ip)
		if err != nil {
			return nil, err
		}
		server, err := startServer(key, transportsAt(ip, settings.QUIC), member.Addrs, s.ledger)
		if err != nil {
			return nil, fmt.Errorf("cannot start the server at %s: %w", ip, err)
		}
		s.running, s.live = append(s.running, server), append(s.live, member)
	}
	for _, ip := range settings.Dark {
		_, member, err := memberAt(settings, ip)
		if err != nil {
			return nil, err
		}
		if settings.QUIC {
			if err := refuseQUICAt(ip); err != nil {
				return nil, fmt.Errorf("cannot refuse QUIC at %s: %w", ip, err)
			}
		}
		s.dark = append(s.dark, member)
	}
	members := slices.Concat(s.live, s.dark, settings.Guests)
	random := rand.New(rand.NewChaCha8(derive(settings.Seed, "tables")))
	for _, server := range s.running {
		random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
		fillTable(server, members)
	}
	return s, nil
}

func memberAt(settings serverSettings, ip net.IP) (crypto.PrivKey, peer.AddrInfo, error) {
	secret := derive(settings.Seed, ip.String())
	key, _, err := crypto.GenerateEd25519Key(bytes.NewReader(secret[:]))
	if err != nil {
		return nil, peer.AddrInfo{}, err
	}
	id, err := peer.IDFromPrivateKey(key)
	return key, peer.AddrInfo{ID: id, Addrs: listenAddresses(ip, settings.QUIC)}, err
}

// startServer has the security, filters and validators of Kubo's public DHT, and AutoNAT v1.
func startServer(key crypto.PrivKey, transports libp2p.Option, listen []ma.Multiaddr, ledger *ledger) (*dht.IpfsDHT, error) {
	h, err := libp2p.New(
		libp2p.Identity(key),
		libp2p.ListenAddrs(listen...),
		transports,
		libp2p.Security(tls.ID, tls.New),
		libp2p.Security(noise.ID, noise.New),
		libp2p.EnableNATService(),
		libp2p.ForceReachabilityPublic(),
		libp2p.DisableRelay(),
		libp2p.DisableMetrics(),
		libp2p.ResourceManager(&network.NullResourceManager{}),
		libp2p.ConnectionManager(connmgr.NullConnMgr{}),
	)
	if err != nil {
		return nil, err
	}
	h.Network().Notify(&network.NotifyBundle{ConnectedF: ledger.connected})
	diversity := dht.NewRTPeerDiversityFilter(h, amino.DefaultMaxPeersPerIPGroupPerCpl, amino.DefaultMaxPeersPerIPGroup)
	return dht.New(h,
		dht.Mode(dht.ModeServer),
		// A refresh would evict the dark servers, which on a real network keep being replaced.
		dht.DisableAutoRefresh(),
		dht.Validator(record.NamespacedValidator{
			"pk":   record.PublicKeyValidator{},
			"ipns": ipns.Validator{KeyBook: h.Peerstore()},
		}),
		dht.QueryFilter(dht.PublicQueryFilter),
		dht.RoutingTableFilter(dht.PublicRoutingTableFilter),
		dht.RoutingTablePeerDiversityFilter(unconnectedDiversity{diversity, h}),
		dht.AddressFilter(func(addresses []ma.Multiaddr) []ma.Multiaddr {
			return ma.FilterAddrs(addresses, manet.IsPublicAddr)
		}),
		dht.OnRequestHook(ledger.requested),
	)
}

// unconnectedDiversity lets Kubo's diversity filter judge a peer that was never dialled.
type unconnectedDiversity struct {
	peerdiversity.PeerIPGroupFilter
	host host.Host
}

func (d unconnectedDiversity) PeerAddresses(id peer.ID) []ma.Multiaddr {
	if connected := d.PeerIPGroupFilter.PeerAddresses(id); len(connected) > 0 {
		return connected
	}
	return d.host.Peerstore().Addrs(id)
}

// fillTable offers each member in turn, so the earlier ones take the places in a full bucket.
func fillTable(server *dht.IpfsDHT, members []peer.AddrInfo) {
	book := server.Host().Peerstore()
	for _, member := range members {
		if member.ID == server.PeerID() || !server.RoutingTable().UsefulNewPeer(member.ID) {
			continue
		}
		book.AddAddrs(member.ID, member.Addrs, peerstore.PermanentAddrTTL)
		if added, _ := server.RoutingTable().TryAddPeer(member.ID, true, false); !added {
			book.ClearAddrs(member.ID)
		}
	}
}

func (s *servers) answer(request serverRequest) (serverReply, error) {
	reply := serverReply{Placements: []placement{}}
	if request.Members {
		reply.Live, reply.Dark = multiaddrs(s.live), multiaddrs(s.dark)
	}
	if request.Costs {
		reply.Costs = s.ledger.copyOfCosts()
	}
	if request.Taking != nil {
		s.ledger.refuseAt(s.live[min(max(*request.Taking, 0), len(s.live)):])
	}
	if request.Peer == "" {
		return reply, nil
	}
	for _, server := range s.running {
		if spoken, _ := server.Host().Peerstore().FirstSupportedProtocol(request.Peer, amino.ProtocolID); spoken != "" {
			reply.KnownAsServerBy++
		}
	}
	space := keyspaceOf(s.live, s.dark)
	for _, text := range request.Cids {
		parsed, err := cid.Decode(text)
		if err != nil {
			return reply, fmt.Errorf("%q is not a CID: %w", text, err)
		}
		key := string(parsed.Hash())
		reply.Placements = append(reply.Placements, space.placement(key, s.ledger.holders(request.Peer, key)))
	}
	return reply, nil
}

func multiaddrs(members []peer.AddrInfo) []string {
	texts := []string{}
	for _, member := range members {
		texts = append(texts, fmt.Sprintf("%s/p2p/%s", member.Addrs[0], member.ID))
	}
	return texts
}
