package io.startrail.addresses;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.xbill.DNS.DClass;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.ResolverConfig;
import org.xbill.DNS.Section;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;

/** Addresses come from the operating system, which has no call for TXT: dnsjava asks for those. */
final class SystemDns implements Dns {
  static final SystemDns INSTANCE = new SystemDns(SystemDns::configuredServers);

  private static final int THREADS = 4;
  private static final int SEPARATE_THREADS = 16;
  private static final int MAX_WAITING = 256;
  private static final int TIMEOUT_SECONDS = 10;
  private static final Duration SERVER_TIMEOUT = Duration.ofSeconds(3);
  private static final int MAX_RECORDS = 64;

  private final Supplier<Resolver> servers;
  private final ThreadPoolExecutor threads;

  SystemDns(Supplier<Resolver> servers) {
    this(servers, THREADS);
  }

  private SystemDns(Supplier<Resolver> servers, int atOnce) {
    this.servers = servers;
    threads =
        new ThreadPoolExecutor(
            atOnce, atOnce, 30, SECONDS, new ArrayBlockingQueue<>(MAX_WAITING), SystemDns::daemon);
    threads.allowCoreThreadTimeOut(true);
  }

  static SystemDns separate() {
    return new SystemDns(SystemDns::configuredServers, SEPARATE_THREADS);
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "startrail-dns");
    thread.setDaemon(true);
    return thread;
  }

  /** Read for each lookup, as a machine's servers change with its network. */
  private static Resolver configuredServers() {
    ResolverConfig.refresh();
    ExtendedResolver all = new ExtendedResolver();
    Arrays.stream(all.getResolvers()).forEach(server -> server.setTimeout(SERVER_TIMEOUT));
    return all;
  }

  @Override
  public CompletableFuture<List<InetAddress>> addresses(String name) {
    return submit(
        name, () -> Arrays.stream(InetAddress.getAllByName(name)).limit(MAX_RECORDS).toList());
  }

  @Override
  public CompletableFuture<Txt> txt(String name) {
    return submit(name, () -> txtIn(ask(txtQuery(name))));
  }

  /** The same, but for the TXT records of the domains that have a server of their own. */
  Dns withResolvers(Supplier<DnsResolvers> resolvers) {
    return new Dns() {
      @Override
      public CompletableFuture<List<InetAddress>> addresses(String name) {
        return SystemDns.this.addresses(name);
      }

      @Override
      public CompletableFuture<Txt> txt(String name) {
        URI server = resolvers.get().serverFor(name);
        return server == null
            ? SystemDns.this.txt(name)
            : submit(name, () -> txtIn(DnsOverHttps.ask(server, txtQuery(name))));
      }
    };
  }

  private static Message txtQuery(String name) throws IOException {
    return Message.newQuery(
        Record.newRecord(Name.fromString(name, Name.root), Type.TXT, DClass.IN));
  }

  private Message ask(Message query)
      throws InterruptedException, ExecutionException, TimeoutException {
    // By default the reply would wait for the common pool, which is the host's.
    return servers
        .get()
        .sendAsync(query, Runnable::run)
        .toCompletableFuture()
        .get(TIMEOUT_SECONDS, SECONDS);
  }

  private static Txt txtIn(Message reply) throws IOException {
    if (reply.getRcode() != Rcode.NOERROR && reply.getRcode() != Rcode.NXDOMAIN) {
      throw new IOException("the DNS server said " + Rcode.string(reply.getRcode()));
    }
    List<Record> answers = reply.getSection(Section.ANSWER);
    List<String> values =
        answers.stream()
            .filter(TXTRecord.class::isInstance)
            .limit(MAX_RECORDS)
            .map(answer -> joined((TXTRecord) answer))
            .toList();
    long ttl = answers.stream().mapToLong(Record::getTTL).min().orElse(0);
    return new Txt(values, Duration.ofSeconds(values.isEmpty() ? 0 : ttl));
  }

  private static String joined(TXTRecord record) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    record.getStringsAsByteArrays().forEach(bytes::writeBytes);
    return bytes.toString(UTF_8);
  }

  private <T> CompletableFuture<T> submit(String name, Callable<T> lookup) {
    CompletableFuture<T> answer = new CompletableFuture<T>().orTimeout(TIMEOUT_SECONDS, SECONDS);
    try {
      threads.execute(() -> run(lookup, answer));
    } catch (RejectedExecutionException e) {
      answer.completeExceptionally(new IOException(MAX_WAITING + " lookups are waiting"));
    }
    return answer.exceptionallyCompose(
        failure ->
            CompletableFuture.failedFuture(
                new IOException("cannot resolve " + name + ": " + describe(failure), failure)));
  }

  private static <T> void run(Callable<T> lookup, CompletableFuture<T> answer) {
    try {
      if (!answer.isDone()) {
        answer.complete(lookup.call());
      }
    } catch (Exception | LinkageError e) {
      answer.completeExceptionally(e);
    }
  }

  private static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    if (failure instanceof ExecutionException && cause != null) {
      return describe(cause);
    }
    String message = failure.getMessage();
    return message == null ? "no DNS server answered" : message;
  }
}
