package io.startrail.agent;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Forwards the hooks' calls to whichever cache is running, so that a reload can replace the cache
 * without touching the hooks.
 */
final class SwitchableTap implements Tap {
  private volatile Tap target = Tap.NONE;

  void switchTo(Tap next) {
    target = next;
  }

  @Override
  public boolean listening() {
    return target.listening();
  }

  @Override
  public boolean caching() {
    return target.caching();
  }

  @Override
  public boolean denies(Cid cid) {
    return target.denies(cid);
  }

  @Override
  public void onGetProviders(PeerId peer, byte[] key) {
    target.onGetProviders(peer, key);
  }

  @Override
  public boolean provides(byte[] key) {
    return target.provides(key);
  }

  @Override
  public List<Provider> otherProviders(byte[] key) {
    return target.otherProviders(key);
  }

  @Override
  public Message onBitswap(PeerId peer, Message message) {
    return target.onBitswap(peer, message);
  }

  @Override
  public CompletableFuture<@Nullable Block> read(Cid cid) {
    return target.read(cid);
  }

  @Override
  public void onUnreadable() {
    target.onUnreadable();
  }

  @Override
  public void onDisconnect(PeerId peer) {
    target.onDisconnect(peer);
  }

  @Override
  public boolean isReader(PeerId peer) {
    return target.isReader(peer);
  }
}
