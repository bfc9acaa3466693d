package io.startrail.kademlia;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers other peers' requests in one DHT, from memory and on the caller's thread. A request that
 * is refused throws {@link MalformedException}, and the host then resets its stream.
 */
public final class RequestHandler {
  private static final int MAX_KEY_BYTES = 256;

  private final DhtTransport transport;
  private final Scheduler scheduler;
  private final Membership members;
  private final ProviderRecords records;
  private final @Nullable ValueRecords values;

  RequestHandler(
      DhtTransport transport, Scheduler scheduler, Membership members, Parameters parameters) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.members = members;
    this.records = new ProviderRecords(parameters.providerBytes(), parameters.recordLifetime());
    this.values =
        parameters.valueBytes() == 0
            ? null
            : new ValueRecords(parameters.valueBytes(), parameters.recordLifetime());
  }

  /** Throws unless this peer may use this DHT, and the request's key has an allowed length. */
  public void check(PeerId asker, DhtMessage request) {
    if (!members.allows(asker)) {
      throw new MalformedException("the LAN DHT is not for peers elsewhere");
    }
    int type = request.type();
    int most =
        type == DhtMessage.GET_PROVIDERS || type == DhtMessage.ADD_PROVIDER
            ? DhtMessage.MAX_PROVIDER_KEY_BYTES
            : MAX_KEY_BYTES;
    if (type != DhtMessage.PING && (request.key().length == 0 || request.key().length > most)) {
      throw new MalformedException("a DHT key has 1 to " + most + " bytes");
    }
  }

  /** For a request that has passed {@link #check}. Null if it gets no reply. */
  public @Nullable DhtMessage answer(PeerId asker, DhtMessage request) {
    int type = request.type();
    byte[] key = request.key();
    return switch (type) {
      case DhtMessage.PING -> DhtMessage.request(type, new byte[0]);
      case DhtMessage.FIND_NODE ->
          new DhtMessage(type, key, targetAndCloser(asker, key), List.of());
      case DhtMessage.GET_PROVIDERS -> providersReply(asker, key, List.of());
      case DhtMessage.GET_VALUE ->
          new DhtMessage(type, key, valueOf(key), closer(asker, key), List.of());
      case DhtMessage.PUT_VALUE -> {
        store(key, request.value());
        yield DhtMessage.put(key, request.value());
      }
      case DhtMessage.ADD_PROVIDER -> {
        addProvider(asker, request);
        yield null;
      }
      default -> throw new MalformedException("DHT requests of type " + type + " are not served");
    };
  }

  /** Names the given providers before those that left a record. */
  public DhtMessage providersReply(PeerId asker, byte[] key, List<Contact> first) {
    Map<PeerId, Contact> providers = new LinkedHashMap<>();
    first.forEach(provider -> providers.putIfAbsent(provider.id(), provider));
    for (Contact recorded : providersOf(key)) {
      providers.merge(
          recorded.id(), recorded, (given, same) -> transport.canDial(given) ? given : same);
    }
    return new DhtMessage(
        DhtMessage.GET_PROVIDERS, key, closer(asker, key), List.copyOf(providers.values()));
  }

  /** The closest servers that the asker can use. */
  public List<Contact> closer(PeerId asker, byte[] key) {
    Scope scope = transport.scopeOf(asker);
    return members.table.closest(key, peer -> peer.isOfUseTo(scope) && !peer.id().equals(asker));
  }

  /** The peer whose ID is the key, if it is this node or a connected one, server or not. */
  public @Nullable Contact target(PeerId asker, byte[] key) {
    PeerId id;
    try {
      id = PeerId.decode(key);
    } catch (MalformedException notAPeerId) {
      return null;
    }
    // Kubo admits a server only if it names somebody when asked for its own ID.
    Contact self = transport.self();
    if (id.equals(self.id())) {
      return self;
    }
    DhtTransport.Connected connected = transport.connected(id);
    return connected != null && connected.contact().isOfUseTo(transport.scopeOf(asker))
        ? connected.contact()
        : null;
  }

  private List<Contact> targetAndCloser(PeerId asker, byte[] key) {
    List<Contact> peers = new ArrayList<>(closer(asker, key));
    Contact target = target(asker, key);
    if (target != null) {
      peers.removeIf(peer -> peer.id().equals(target.id()));
      peers.add(0, target);
    }
    return peers;
  }

  List<Contact> providersOf(byte[] key) {
    return records.of(key, scheduler.now());
  }

  /** Empty if there is none. */
  byte[] valueOf(byte[] key) {
    return values == null ? new byte[0] : values.get(key, scheduler.now());
  }

  void store(byte[] key, byte[] value) {
    if (values == null) {
      throw new MalformedException("no value is stored here");
    }
    values.put(key, value, scheduler.now());
  }

  private void addProvider(PeerId sender, DhtMessage request) {
    Contact provider =
        request.providers().stream()
            .filter(named -> named.id().equals(sender))
            .findFirst()
            .orElseThrow(() -> new MalformedException("a peer may provide only for itself"));
    DhtTransport.Connected connected = transport.connected(sender);
    records.add(
        request.key(),
        provider.addresses().isEmpty() && connected != null ? connected.contact() : provider,
        scheduler.now());
  }
}
