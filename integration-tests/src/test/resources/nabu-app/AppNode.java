import com.google.protobuf.ByteString;
import io.ipfs.cid.Cid;
import io.ipfs.multiaddr.MultiAddress;
import io.ipfs.multihash.Multihash;
import io.libp2p.core.Connection;
import io.libp2p.core.Host;
import io.libp2p.core.PeerId;
import io.libp2p.core.Stream;
import io.libp2p.core.StreamPromise;
import io.libp2p.core.crypto.PrivKey;
import io.libp2p.core.multiformats.Multiaddr;
import io.libp2p.crypto.keys.Ed25519Kt;
import io.libp2p.protocol.IdentifyBinding;
import io.libp2p.protocol.Ping;
import io.libp2p.protocol.PingController;
import io.libp2p.transport.implementation.P2PChannelOverNetty;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.peergos.EmbeddedIpfs;
import org.peergos.PeerAddresses;
import org.peergos.RamAddressBook;
import org.peergos.Want;
import org.peergos.blockstore.Blockstore;
import org.peergos.blockstore.RamBlockstore;
import org.peergos.blockstore.metadatadb.BlockMetadataStore;
import org.peergos.blockstore.s3.S3Blockstore;
import org.peergos.config.IdentitySection;
import org.peergos.protocol.IdentifyBuilder;
import org.peergos.protocol.bitswap.Bitswap;
import org.peergos.protocol.bitswap.BitswapController;
import org.peergos.protocol.bitswap.BitswapEngine;
import org.peergos.protocol.bitswap.pb.MessageOuterClass.Message;
import org.peergos.protocol.dht.Kademlia;
import org.peergos.protocol.dht.RamProviderStore;
import org.peergos.protocol.dht.RamRecordStore;
import org.peergos.protocol.dht.pb.Dht;

/** One of the application's nodes. Reflection covers what differs between Nabu's versions. */
final class AppNode {
  private static final String PASSWORD = "5ec2e7";

  private final Set<String> guarded = ConcurrentHashMap.newKeySet();
  private final Set<String> broken = ConcurrentHashMap.newKeySet();
  private final Semaphore database = new Semaphore(1);
  private final List<Stream> relayedStreams = new CopyOnWriteArrayList<>();
  private final Object node;
  private final Host host;
  private final Kademlia dht;

  AppNode(String kind, String listen, List<String> bootstrapAddresses) throws Exception {
    Blockstore store = kind.equals("start-on-s3") ? s3() : new RamBlockstore();
    PrivKey key = Ed25519Kt.generateEd25519KeyPair().getFirst();
    IdentitySection identity = new IdentitySection(key.bytes(), PeerId.fromPubKey(key.publicKey()));
    List<MultiAddress> swarm = List.of(new MultiAddress(listen));
    List<MultiAddress> bootstrap = bootstrapAddresses.stream().map(MultiAddress::new).toList();
    node =
        !kind.equals("start-without-bitswap")
            ? EmbeddedIpfs.build(new RamRecordStore(), store, false, swarm, bootstrap,
                identity, this::allowRead, Optional.empty())
            : method(Class.forName("org.peergos.EmbeddedPeer"), "build").invoke(null,
                new RamRecordStore(), swarm, bootstrap, identity, List.of(), new RamAddressBook(),
                Optional.empty());
    host = (Host) node.getClass().getField("node").get(node);
    dht = (Kademlia) node.getClass().getField("dht").get(node);
    host.addStreamVisitor(stream -> {
      if (stream.getConnection().remoteAddress().toString().contains("/p2p-circuit")) {
        relayedStreams.add(stream);
      }
    });
    if (Boolean.getBoolean("withoutMdns")) {
      // What start does, but for mDNS, which would link every node of a test to every other.
      host.start().join();
      IdentifyBuilder.addIdentifyProtocol(host, List.of());
      dht.bootstrapRoutingTable(host, bootstrap, address -> true);
    } else {
      Method start = method(node.getClass(), "start");
      start.invoke(node, start.getParameterCount() == 0 ? new Object[0] : new Object[] {false});
    }
  }

  String address() {
    return host.listenAddresses().get(0).toString();
  }

  Object run(String command, List<String> rest) throws Exception {
    return switch (command) {
      case "stop" -> ((CompletableFuture<?>) method(node.getClass(), "stop").invoke(node)).join();
      case "put" -> ipfs().blockstore
          .put(Files.readAllBytes(Path.of(rest.get(0))),
              Cid.Codec.lookup(Long.parseLong(rest.get(1))))
          .join();
      case "has" -> ipfs().blockstore.has(Cid.decode(rest.get(0))).join();
      case "guard" -> guarded.add(rest.get(0));
      case "break-authoriser" -> broken.add(rest.get(0));
      case "get" -> get(new Multiaddr(rest.get(0)), rest.get(1), rest.subList(2, rest.size()));
      case "stall-and-get" -> stallAndGet(new Multiaddr(rest.get(0)), rest.subList(1, rest.size()));
      case "send" -> send(new Multiaddr(rest.get(0)), Path.of(rest.get(1)), false);
      case "send-until-closed" -> send(new Multiaddr(rest.get(0)), Path.of(rest.get(1)), true);
      case "provide" -> dht.dial(host, new Multiaddr(rest.get(0))).getController().join()
          .provide(Cid.decode(rest.get(1)), PeerAddresses.fromHost(host)).join();
      case "ask" -> records(dht.dial(host, new Multiaddr(rest.get(0))).getController().join()
          .getProviders(Cid.decode(rest.get(1))).join().providers);
      case "streams" -> describe(host.getStreams());
      case "relayed-streams" -> describe(relayedStreams);
      case "reserve" -> host.getNetwork().listen(new Multiaddr(rest.get(0) + "/p2p-circuit")).join();
      case "connect" -> connect(new Multiaddr(rest.get(0)), new Multiaddr(rest.get(1)));
      case "stall-database" -> stallDatabase();
      case "awaits-database" -> database.hasQueuedThreads();
      case "begin-binding" -> beginBinding();
      case "discard-records" -> discardRecords();
      case "drop-idle" -> dropIdleConnections();
      case "peers" -> host.getNetwork().getConnections().stream()
          .map(connection -> connection.secureSession().getRemoteId().toBase58())
          .collect(Collectors.joining(","));
      case "connections" -> host.getNetwork().getConnections().stream()
          .filter(open -> open.secureSession().getRemoteId().toBase58().equals(rest.get(0)))
          .map(open -> open.localAddress() + " to " + open.remoteAddress())
          .collect(Collectors.joining(","));
      case "hide-dht" -> hideDht();
      case "hang-up" -> hangUp();
      case "ping" -> pingAndClose(new Multiaddr(rest.get(0)));
      case "reading" -> setReading(Boolean.parseBoolean(rest.get(0)));
      default -> throw new IllegalArgumentException(command);
    };
  }

  /** It holds nothing, so it asks only its database and never the endpoint. */
  private Blockstore s3() {
    return new S3Blockstore(
        Map.of("region", "none", "bucket", "none", "regionEndpoint", "localhost:1",
            "accessKey", "none", "secretKey", "none", "rootDirectory", ""),
        (BlockMetadataStore) Proxy.newProxyInstance(
            BlockMetadataStore.class.getClassLoader(),
            new Class<?>[] {BlockMetadataStore.class},
            (proxy, get, arguments) -> {
              database.acquireUninterruptibly();
              database.release();
              return Optional.empty();
            }));
  }

  private boolean stallDatabase() {
    database.acquireUninterruptibly();
    return true;
  }

  /** Holds the transport in the state that it passes through while it binds a socket. */
  @SuppressWarnings("unchecked")
  private boolean beginBinding() throws Exception {
    Multiaddr address = new Multiaddr("/ip4/127.0.0.1/tcp/0");
    Object transport =
        host.getNetwork().getTransports().stream().filter(t -> t.handles(address)).findFirst().get();
    Field listeners = transport.getClass().getSuperclass().getDeclaredField("listeners");
    listeners.setAccessible(true);
    ((Map<Multiaddr, Object>) listeners.get(transport)).put(address, new NioServerSocketChannel());
    try {
      return host.listenAddresses().isEmpty();
    } catch (NullPointerException expected) {
      return true;
    }
  }

  private boolean hideDht() {
    for (Object binding : host.getProtocols()) {
      if (binding instanceof IdentifyBinding identify) {
        var message = identify.getProtocol().getIdMessage();
        List<String> others =
            message.getProtocolsList().stream().filter(name -> !name.contains("/kad/")).toList();
        identify.getProtocol()
            .setIdMessage(message.toBuilder().clearProtocols().addAllProtocols(others).build());
      }
    }
    return true;
  }

  private Object connect(Multiaddr peer, Multiaddr address) {
    return host.getNetwork().connect(peer.getPeerId(), address).join().remoteAddress();
  }

  private static String describe(List<Stream> streams) {
    return streams.stream()
        .map(stream -> (stream.isInitiator() ? "out " : "in ") + protocolOf(stream))
        .collect(Collectors.joining(","));
  }

  private static String protocolOf(Stream stream) {
    return stream.getProtocol().exceptionally(failure -> "refused").getNow("pending");
  }

  private boolean discardRecords() throws Exception {
    Field engine = Kademlia.class.getDeclaredField("engine");
    Field store = engine.getType().getDeclaredField("providersStore");
    engine.setAccessible(true);
    store.setAccessible(true);
    store.set(engine.get(dht), new RamProviderStore(1) {
      @Override
      public void addProvider(Multihash key, Dht.Message.Peer provider) {}
    });
    return true;
  }

  /** What Nabu does every five minutes. */
  private boolean dropIdleConnections() {
    dht.bootstrap(host);
    return true;
  }

  private boolean hangUp() {
    List.copyOf(host.getNetwork().getConnections()).forEach(open -> open.close().join());
    return true;
  }

  private boolean pingAndClose(Multiaddr peer) {
    StreamPromise<? extends PingController> ping = new Ping().dial(host, peer);
    ping.getController().join().ping().join();
    ping.getStream().join().closeWrite();
    ping.getStream().join().closeFuture().join();
    return true;
  }

  private CompletableFuture<Boolean> allowRead(Cid block, Cid reader, String auth) {
    if (broken.contains(block.toString())) {
      throw new IllegalStateException("the authoriser is broken");
    }
    return CompletableFuture.completedFuture(
        !guarded.contains(block.toString()) || auth.equals(PASSWORD));
  }

  /** Nabu hashes what arrives, so a count is proof of the bytes. */
  private int get(Multiaddr from, String auth, List<String> cids) {
    host.getAddressBook().setAddrs(from.getPeerId(), 0, from).join();
    List<Want> wants =
        cids.stream()
            .map(cid -> new Want(Cid.decode(cid), Optional.of(auth).filter(PASSWORD::equals)))
            .toList();
    return ipfs().getBlocks(wants, Set.<PeerId>of(from.getPeerId()), false).size();
  }

  // Nabu's own get opens a stream each time, which a stalled node cannot.
  private int stallAndGet(Multiaddr from, List<String> cids) throws Exception {
    Field field = Bitswap.class.getDeclaredField("engine");
    field.setAccessible(true);
    BitswapEngine engine = (BitswapEngine) field.get(bitswap());
    BitswapController stream = bitswap().dial(host, from).getController().join();
    setReading(false);
    Message.Wantlist.Builder wants = Message.Wantlist.newBuilder();
    List<CompletableFuture<?>> blocks = new ArrayList<>();
    for (String text : cids) {
      Cid cid = Cid.decode(text);
      wants.addEntriesBuilder().setBlock(ByteString.copyFrom(cid.toBytes()));
      blocks.add(engine.getWant(new Want(cid), false));
    }
    stream.send(Message.newBuilder().setWantlist(wants).build());
    blocks.forEach(CompletableFuture::join);
    return blocks.size();
  }

  private boolean send(Multiaddr to, Path file, boolean untilClosed) throws Exception {
    StreamPromise<? extends BitswapController> stream = bitswap().dial(host, to);
    stream.getController().join().send(Message.parseFrom(Files.readAllBytes(file)));
    if (untilClosed) {
      stream.getStream().join().closeFuture().join();
    }
    return true;
  }

  private boolean setReading(boolean reading) {
    for (Connection connection : host.getNetwork().getConnections()) {
      ((P2PChannelOverNetty) connection).getNettyChannel().config().setAutoRead(reading);
    }
    return reading;
  }

  /** A full multiaddr for each provider, or "/p2p/ID" where the record has no address. */
  private static String records(List<PeerAddresses> providers) {
    return providers.stream()
        .map(record ->
            record.addresses.stream().findFirst().map(Multiaddr::toString).orElse("")
                .replaceFirst("/p2p/.*", "") + "/p2p/" + record.peerId)
        .collect(Collectors.joining(","));
  }

  private Bitswap bitswap() {
    return host.getProtocols().stream()
        .filter(Bitswap.class::isInstance)
        .map(Bitswap.class::cast)
        .findFirst()
        .get();
  }

  private EmbeddedIpfs ipfs() {
    return (EmbeddedIpfs) node;
  }

  private static Method method(Class<?> type, String name) {
    return Arrays.stream(type.getMethods()).filter(m -> m.getName().equals(name)).findFirst().get();
  }
}
