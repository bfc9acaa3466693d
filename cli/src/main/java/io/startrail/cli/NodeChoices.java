package io.startrail.cli;

import static java.util.stream.Collectors.joining;

import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Option;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.text.Messages;
import io.startrail.common.LogLines;
import io.startrail.config.ConfigFile;
import io.startrail.config.Overrides;
import io.startrail.node.NewRepo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The flags that {@code init} and {@code node} share. A new repo's config keeps them. */
final class NodeChoices {
  private record Listener(Option<ListenAddress> option, ListenAddress address) {
    /** An address that has been parsed needs no escapes. */
    String asJson() {
      String group = option.key().substring(0, option.key().indexOf('.'));
      return "    \"%s\" : { \"Listen\" : \"%s\" }".formatted(group, address);
    }
  }

  /** The options that operators change first. A new config spells out their defaults. */
  private static final String TO_EDIT =
      """
          "Mode" : "%s",
          "StorageMax" : "%s",
          "Sites" : [ ],
          "SitesOnly" : %s,
      """
          .formatted(
              Options.MODE.defaultText(),
              Options.STORAGE_MAX.defaultText(),
              Options.SITES_ONLY.defaultText());

  @CommandLine.Option(
      names = "--public",
      description = "Join the public IPFS network. A new repo listens on TCP and UDP port 4002.")
  private boolean isPublic;

  @CommandLine.Option(
      names = "--gateway",
      paramLabel = "HOST:PORT",
      description = "Serve browsers there, such as 127.0.0.1:8080. A new repo's config keeps it.")
  private @Nullable String gateway;

  @CommandLine.Option(
      names = "--publish",
      paramLabel = "HOST:PORT",
      description =
          "Take uploads there from publishers with a token. A new repo's config keeps it.")
  private @Nullable String publish;

  boolean isPublic() {
    return isPublic;
  }

  boolean needAgent() {
    return gateway != null || publish != null;
  }

  boolean takesUploads() {
    return !listener("--publish", publish, Options.PUBLISH_LISTEN)
        .address()
        .equals(ListenAddress.OFF);
  }

  /** The {@code Startrail} section for a repo that {@code init} makes. */
  String sectionToEdit() {
    return section(
        TO_EDIT,
        List.of(
            listener("--gateway", gateway, Options.GATEWAY_LISTEN),
            listener("--publish", publish, Options.PUBLISH_LISTEN)));
  }

  /**
   * Writes them in the config of a new repo. Returns the system properties for those that an
   * existing config, or a variable, would contradict.
   */
  Map<String, String> applyTo(Path repo) throws IOException {
    List<Listener> given = new ArrayList<>();
    if (gateway != null) {
      given.add(listener("--gateway", gateway, Options.GATEWAY_LISTEN));
    }
    if (publish != null) {
      given.add(listener("--publish", publish, Options.PUBLISH_LISTEN));
    }
    if (given.isEmpty()) {
      return Map.of();
    } else if (Files.notExists(ConfigFile.in(repo))) {
      NewRepo.create(repo, isPublic, List.of(section("", given)));
    }
    Settings configured = SettingsReader.read(repo).settings();
    Map<String, String> properties = new HashMap<>();
    for (Listener listener : given) {
      if (!configured.get(listener.option()).equals(listener.address())) {
        properties.put(
            Overrides.propertyOf(listener.option().key()), listener.address().toString());
        LogLines.print(
            "startrail: Startrail.%s is %s for this run; the config stays as it is"
                .formatted(listener.option().key(), listener.address()));
      }
    }
    return properties;
  }

  private static String section(String first, List<Listener> listeners) {
    String members = listeners.stream().map(Listener::asJson).collect(joining(",\n"));
    return "\"Startrail\" : {\n" + first + members + "\n  }";
  }

  private static Listener listener(
      String flag, @Nullable String text, Option<ListenAddress> option) {
    if (text == null) {
      return new Listener(option, ListenAddress.OFF);
    }
    try {
      return new Listener(option, Settings.DEFAULTS.with(option, text).get(option));
    } catch (IllegalArgumentException e) {
      throw new Failure(Exit.USAGE, flag + " is " + Messages.quote(text) + "; " + e.getMessage());
    }
  }
}
