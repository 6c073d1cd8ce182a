import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line from ndevm. Java has no JSON reader of its own, and these few fields need none. */
record Request(String line) {
  private static final String TEXT = "\"((?:[^\"\\\\]|\\\\.)*+)\"";

  private String field(String name, String pattern) {
    Matcher found = Pattern.compile("\"" + name + "\":\\s*" + pattern).matcher(line);
    if (!found.find()) {
      throw new IllegalArgumentException("the request has no " + name + ": " + line);
    }
    return found.group(1).replaceAll("\\\\(.)", "$1");
  }

  String operation() {
    return field("operation", TEXT);
  }

  int dimension() {
    return Integer.parseInt(field("dimension", "(\\d+)"));
  }

  Path output() {
    return Path.of(field("output", TEXT));
  }

  /** The paper knows face connectivity only, and takes the axes in their natural order. */
  boolean hasOtherOptions() {
    return Pattern.compile("\"full\"|\"edge\"|\"order\"").matcher(field("options", "(\\{.*?\\})")).find();
  }

  /** From a shape file of vertices, which come in lexicographic order. */
  Evm shape() throws IOException {
    String file = Files.readString(Path.of(field("inputs", "\\[" + TEXT)));
    String list = file.substring(file.indexOf("\"vertices\""));
    Matcher number = Pattern.compile("-?\\d+").matcher(list);
    int n = dimension();
    Evm p = new Evm();
    List<Long> vertex = new ArrayList<>();
    while (number.find()) {
      vertex.add(Long.valueOf(number.group()));
      if (vertex.size() == n) {
        p.vertices.add(vertex);
        vertex = new ArrayList<>();
      }
    }
    return p;
  }
}
