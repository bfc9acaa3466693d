package io.startrail.agent;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.DefaultChannelId;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.netty.util.internal.PlatformDependent;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.Slf4JLoggerFactory;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;

/** Sets up the agent's own copy of Netty so that the host cannot tell that it is there. */
final class GuestNetty {
  /**
   * Netty takes these only as system properties, while its classes load. Shading moves the names
   * with the package, so the host's Netty does not read them, and they are gone again at once.
   */
  private static final Map<String, String> WHILE_LOADING =
      Map.of(
          "io.netty.noUnsafe", "true",
          "io.netty.allocator.type", "unpooled",
          "io.netty.machineId", "00:00:00:00:00:01",
          "io.netty.processId", "1");

  private static boolean prepared;

  private GuestNetty() {}

  /** Must come before any other use of Netty. */
  static synchronized void prepare() {
    if (prepared) {
      return;
    }
    // Our SLF4J discards everything. Left to itself, Netty would start the host's logging.
    InternalLoggerFactory.setDefaultFactory(Slf4JLoggerFactory.INSTANCE);
    WHILE_LOADING.forEach(System::setProperty);
    try {
      for (Class<?> reader :
          List.of(PlatformDependent.class, ByteBufUtil.class, DefaultChannelId.class)) {
        MethodHandles.lookup().ensureInitialized(reader);
      }
      makeGlobalThreadADaemon();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Netty is not the version that the agent was built for", e);
    } finally {
      WHILE_LOADING.keySet().forEach(System::clearProperty);
    }
    prepared = true;
  }

  /**
   * Netty's global thread runs for a second after a server closes, and would delay the host's exit.
   */
  private static void makeGlobalThreadADaemon() throws ReflectiveOperationException {
    ThreadFactory daemons =
        task -> {
          Thread thread = new Thread(task, "startrail-http-closing");
          thread.setDaemon(true);
          return thread;
        };
    Field factory = GlobalEventExecutor.class.getDeclaredField("threadFactory");
    factory.setAccessible(true);
    factory.set(GlobalEventExecutor.INSTANCE, daemons);
  }
}
