import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * An application that embeds Nabu nodes. It is compiled against NABU_JAR when the tests run. Each
 * line of input is "NUMBER NODE COMMAND ARGUMENTS", and is answered by "NUMBER ok RESULT" or
 * "NUMBER failed CAUSE" once it has finished.
 */
public final class App {
  private static final Map<String, AppNode> NODES = new ConcurrentHashMap<>();

  public static void main(String[] arguments) throws Exception {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      List<String> words = List.of(line.split(" "));
      Thread thread = new Thread(() -> answer(words), "command");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void answer(List<String> words) {
    try {
      Object result = run(words.get(1), words.get(2), words.subList(3, words.size()));
      System.out.println("#" + words.get(0) + " ok " + result);
    } catch (Throwable e) {
      e.printStackTrace();
      System.out.println("#" + words.get(0) + " failed " + e);
    }
  }

  private static Object run(String name, String command, List<String> rest) throws Exception {
    switch (command) {
      case "start", "start-without-bitswap", "start-on-s3":
        List<String> bootstrap = rest.subList(1, rest.size());
        NODES.put(name, new AppNode(command, rest.get(0), bootstrap));
        return NODES.get(name).address();
      case "threads":
        return Thread.getAllStackTraces().keySet().stream()
            .map(thread -> thread.getName().replace(',', ' ') + (thread.isDaemon() ? "" : "!"))
            .filter(thread -> !thread.equals("command"))
            .collect(Collectors.joining(","));
      case "heap":
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
            .sum();
      default:
        return NODES.get(name).run(command, rest);
    }
  }
}
