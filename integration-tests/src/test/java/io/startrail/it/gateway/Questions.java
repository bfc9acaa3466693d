package io.startrail.it.gateway;

import static io.startrail.it.gateway.Web.Ask.get;
import static io.startrail.it.gateway.Web.Ask.head;

import io.startrail.it.gateway.Web.Ask;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Requests that the gateway specs give one answer to, by the area that they belong to. */
final class Questions {
  private static final String RAW = "Accept: application/vnd.ipld.raw";
  private static final String CAR = "Accept: application/vnd.ipld.car";
  private static final List<String> PATHS =
      List.of("", "/video.mp4", "/zeros.pdf", "/empty.txt", "/many", "/site/style.css", "/link");

  private final Map<String, List<Ask>> byArea = new LinkedHashMap<>();

  private Questions() {}

  static Map<String, List<Ask>> about(Fixtures fixtures) {
    Questions questions = new Questions();
    for (String tree : fixtures.trees()) {
      questions.blocks("/ipfs/" + tree);
      questions.cars("/ipfs/" + tree);
      questions.files("/ipfs/" + tree);
      questions.ranges("/ipfs/" + tree);
    }
    fixtures.documents().forEach(document -> questions.documents("/ipfs/" + document));
    questions.add("blocks", get("/ipfs/bafkqaaa?format=raw"), head("/ipfs/bafkqaaa", RAW));
    questions.add("cars", get("/ipfs/bafkqaaa?format=car"));
    questions.add("files", get("/ipfs/nonsense"));
    return questions.byArea;
  }

  private void blocks(String root) {
    add(
        "blocks",
        head(root + "?format=raw"),
        get(root + "?format=raw", CAR),
        get(root + "?format=raw&filename=a.bin&download=true"),
        get(root + "?format=raw", "Cache-Control: only-if-cached"),
        get(root + "?format=raw", "If-None-Match: \"" + root.substring(6) + ".raw\""));
    PATHS.forEach(path -> add("blocks", get(root + path + "?format=raw"), get(root + path, RAW)));
  }

  private void cars(String root) {
    for (String path : PATHS) {
      for (String scope : List.of("block", "entity", "all")) {
        add("cars", get(root + path + "?format=car&dag-scope=" + scope));
      }
      add("cars", get(root + path, CAR + "; version=1; order=dfs; dups=y"));
    }
    for (String bytes :
        List.of(
            "0:*",
            "0:0",
            "1023:1024",
            "3000:7000",
            "-1024:*",
            "-99999:5",
            "2048:-3000",
            "9000:99999")) {
      add("cars", get(root + "/video.mp4?format=car&dag-scope=entity&entity-bytes=" + bytes));
    }
    add(
        "cars",
        head(root + "?format=car"),
        get(root + "/zeros.pdf?format=car&dag-scope=entity&entity-bytes=1000:5000&car-dups=y"),
        get(root + "/many?format=car&dag-scope=entity&entity-bytes=0:10"),
        get(root + "/many/" + Fixtures.nameInMany(33) + "?format=car&dag-scope=block"),
        get(root + "/site/missing?format=car"),
        get(root + "/words?format=car&filename=words.car"),
        get(root + "?format=car&dag-scope=some"),
        get(root + "?format=car&entity-bytes=9:1"),
        get(root + "?format=car&car-version=2"));
  }

  private void files(String root) {
    for (String path :
        List.of(
            "",
            "/site",
            "/site?a=b",
            "/site/",
            "/site/index.html",
            "/site/style.css",
            "/site/logo.svg",
            "/site/a%20b+c%2520%23%3F.txt",
            "/site/missing",
            "/many/missing",
            "/words",
            "/words/below",
            "/words?filename=test%D1%82.pdf",
            "/words?filename=a.txt&download=true",
            "/words?format=dag-cbor",
            "/page",
            "/empty.txt",
            "/video.mp4",
            "/zeros.pdf",
            "/link")) {
      add("files", get(root + path), head(root + path));
    }
    for (int i = 0; i < Fixtures.MANY; i += 3) {
      add("files", get(root + "/many/" + Fixtures.nameInMany(i)));
    }
    add(
        "files",
        get(root + "/video.mp4", "If-None-Match: *"),
        get(root + "/video.mp4", "If-None-Match: \"other\""),
        get(root, "Service-Worker: script"));
  }

  private void ranges(String root) {
    for (String span :
        List.of(
            "0-0",
            "0-",
            "1023-1024",
            "3000-7000",
            "9999-",
            "-1",
            "-3000",
            "9000-99999",
            "10000-",
            "5-9,2000-2010")) {
      add("ranges", get(root + "/video.mp4", "Range: bytes=" + span));
    }
    add(
        "ranges",
        get(root + "/site/", "Range: bytes=2-8"),
        get(root + "/words", "Range: bytes=0-4"),
        get(root + "/page", "Range: bytes=0-1"),
        get(root + "?format=raw", "Range: bytes=6-16"),
        get(root + "/video.mp4", "Range: bytes=0-4", "If-Range: \"other\""));
  }

  private void documents(String root) {
    add("blocks", get(root + "?format=raw"), get(root + "/links/tree?format=raw"));
    for (String path : List.of("", "/list/1", "/links/tree/video.mp4")) {
      for (String scope : List.of("block", "entity", "all")) {
        add("cars", get(root + path + "?format=car&dag-scope=" + scope));
      }
    }
    add("files", get(root + "/links/tree/video.mp4"), get(root + "/links/missing"));
  }

  private void add(String area, Ask... asks) {
    byArea.computeIfAbsent(area, first -> new ArrayList<>()).addAll(List.of(asks));
  }
}
