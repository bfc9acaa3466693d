package io.startrail.testbed.internet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A test host: a network namespace with one interface, {@code eth0}. Its resolver is the router,
 * where nothing answers unless a test starts a name server on {@link Internet#NAME_SERVER}.
 */
public final class Machine {
  /** Holds the namespace until its input ends, and then kills whatever still runs in it. */
  private static final String HOLDER =
      """
      conf=$(mktemp)
      echo 'nameserver %s' >$conf
      chmod 644 $conf
      mount --bind $conf /etc/resolv.conf || :
      rm $conf
      echo ready
      read -r _ || :
      for net in $(find /proc/[0-9]*/ns/net -lname "net:?$(stat -Lc %%i /proc/$$/ns/net)?" 2>&-); do
        pid=${net#/proc/}
        [ ${pid%%%%/*} = $$ ] || kill -9 ${pid%%%%/*} 2>&- || :
      done
      """
          .formatted(Internet.NAME_SERVER);

  private static final long CLOSE_SECONDS = 30;

  private final Process holder;
  private final String ip;
  private final String publicIp;
  private final String controlIp;

  Machine(String ip, String publicIp, String controlIp) throws IOException {
    this.ip = ip;
    this.publicIp = publicIp;
    this.controlIp = controlIp;
    List<String> command = new ArrayList<>(List.of("unshare", "--net", "--mount"));
    command.addAll(Shell.shell(HOLDER));
    holder = new ProcessBuilder(command).redirectErrorStream(true).start();
    BufferedReader said = holder.inputReader(UTF_8);
    String last = "";
    for (String line = said.readLine(); !"ready".equals(line); line = said.readLine()) {
      if (line == null) {
        throw new IOException("cannot make a network namespace: " + last);
      }
      last = line;
    }
  }

  /** The address of its interface. */
  public String ip() {
    return ip;
  }

  /** The address that other networks see. */
  public String publicIp() {
    return publicIp;
  }

  /** An address at which this JVM, and nobody else, reaches the machine's 127.0.0.1. */
  public String controlIp() {
    return controlIp;
  }

  /** The command, made to run on this machine. */
  public List<String> command(List<String> command) {
    List<String> entered =
        new ArrayList<>(
            List.of("nsenter", "--target", Long.toString(pid()), "--net", "--mount", "--wd=."));
    entered.addAll(command);
    return entered;
  }

  /** Runs a script here under {@code sh -e}, and gives its output. */
  public String script(String script) throws IOException {
    return Shell.run(command(Shell.shell(script)));
  }

  /** Sends at this rate at most, through a queue of 50 ms. */
  public Machine limitUplink(long bitsPerSecond) throws IOException {
    script(
        "tc qdisc replace dev eth0 root tbf rate %dbit burst 32k latency 50ms"
            .formatted(bitsPerSecond));
    return this;
  }

  /** Bytes that have left its interface, headers included. */
  public long bytesSent() throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/" + pid() + "/net/dev"))) {
      String[] columns = line.strip().split("[:\\s]+", -1);
      if (columns[0].equals("eth0")) {
        return Long.parseLong(columns[9]);
      }
    }
    throw new IOException("the machine " + ip + " has lost its interface");
  }

  /** UDP datagrams that came when their socket's buffer was full. */
  public long datagramsDropped() throws IOException {
    List<List<String>> namesAndValues =
        Files.readAllLines(Path.of("/proc/" + pid() + "/net/snmp")).stream()
            .filter(line -> line.startsWith("Udp:"))
            .map(line -> List.of(line.split(" ", -1)))
            .toList();
    return Long.parseLong(namesAndValues.get(1).get(namesAndValues.get(0).indexOf("RcvbufErrors")));
  }

  long pid() {
    return holder.pid();
  }

  void powerOff() throws IOException {
    holder.getOutputStream().close();
  }

  void awaitOff() {
    holder.onExit().orTimeout(CLOSE_SECONDS, TimeUnit.SECONDS).join();
  }
}
