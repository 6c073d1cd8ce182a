import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers ndevm's calls with the paper's algorithms. A Java list prints as a JSON one. */
final class Main {
  private Main() {}

  public static void main(String[] arguments) throws IOException {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.println(answer(new Request(line)));
    }
  }

  private static String answer(Request request) throws IOException {
    if (request.hasOtherOptions()) {
      return unsupported("the paper has only face connectivity and the natural order");
    }
    Evm p = request.shape();
    int n = request.dimension();
    return switch (request.operation()) {
      case "boundary" -> timed(request, () -> new BoundaryElements(p, n), Main::boundaryJson);
      case "components" ->
          timed(request, () -> Labelling.connectedComponentsLabeling(p, n), Main::componentsJson);
      case "differences" ->
          n < 2
              ? unsupported("needs two or more dimensions")
              : timed(
                  request,
                  () -> Differences.getForwardBackwardDifferences(p, n),
                  result -> differencesJson(p.getSetVx1(), result));
      default -> unsupported("not one of the paper's algorithms");
    };
  }

  private static String unsupported(String why) {
    return "{\"unsupported\": \"" + why + "\"}";
  }

  private static <T> String timed(Request request, Supplier<T> work, Function<T, String> toJson)
      throws IOException {
    long start = System.nanoTime();
    T result = work.get();
    long elapsed = Math.max(1, System.nanoTime() - start);
    Files.writeString(request.output(), toJson.apply(result));
    return "{\"time_ns\": " + elapsed + "}";
  }

  private static String shapeJson(Evm p) {
    return "{\"vertices\": " + p.vertices + "}";
  }

  private static String boundaryJson(BoundaryElements boundary) {
    return "{\"vertices\": " + boundary.vertices + ", \"elements\": " + boundary.elements + "}";
  }

  private static String componentsJson(List<Evm> components) {
    return "{\"components\": " + components.stream().map(Main::shapeJson).toList() + "}";
  }

  private static String differencesJson(List<Long> positions, Differences differences) {
    List<String> parts = new ArrayList<>();
    for (int i = 0; i < positions.size(); i++) {
      parts.add(
          "{\"position\": %s, \"forward\": %s, \"backward\": %s}"
              .formatted(
                  positions.get(i),
                  shapeJson(differences.forward().get(i)),
                  shapeJson(differences.backward().get(i))));
    }
    return "{\"differences\": " + parts + "}";
  }
}
