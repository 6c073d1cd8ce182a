import java.util.ArrayList;
import java.util.List;

/** Extreme vertices in lexicographic order, with the procedures of the paper's Algorithm 1. */
final class Evm {
  final List<List<Long>> vertices = new ArrayList<>();

  boolean isEmpty() {
    return vertices.isEmpty();
  }

  /** SetCoord and PutHvl: appends a couplet, which has one dimension less, at {@code coord}. */
  void putHvl(Evm hvl, long coord) {
    for (List<Long> projected : hvl.vertices) {
      List<Long> vertex = new ArrayList<>();
      vertex.add(coord);
      vertex.addAll(projected);
      vertices.add(vertex);
    }
  }

  /** The paper's EVM remembers how far it has been read. Here a reader does. */
  final class Reader {
    private int next = 0;

    boolean endEvm() {
      return next == vertices.size();
    }

    long getCoordNextHvl() {
      return vertices.get(next).get(0);
    }

    Evm readHvl() {
      Evm hvl = new Evm();
      long coord = getCoordNextHvl();
      while (!endEvm() && getCoordNextHvl() == coord) {
        List<Long> vertex = vertices.get(next++);
        hvl.vertices.add(new ArrayList<>(vertex.subList(1, vertex.size())));
      }
      return hvl;
    }
  }

  Reader reader() {
    return new Reader();
  }

  /** GetSetVX1: the distinct first coordinates. */
  List<Long> getSetVx1() {
    List<Long> coords = new ArrayList<>();
    for (List<Long> vertex : vertices) {
      if (coords.isEmpty() || !coords.get(coords.size() - 1).equals(vertex.get(0))) {
        coords.add(vertex.get(0));
      }
    }
    return coords;
  }

  static int compare(List<Long> a, List<Long> b) {
    for (int axis = 0; axis < a.size(); axis++) {
      int order = a.get(axis).compareTo(b.get(axis));
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  /** Also the paper's GetSection and GetHvl. */
  static Evm mergeXor(Evm p, Evm q) {
    Evm r = new Evm();
    int i = 0;
    int j = 0;
    while (i < p.vertices.size() && j < q.vertices.size()) {
      int order = compare(p.vertices.get(i), q.vertices.get(j));
      if (order < 0) {
        r.vertices.add(p.vertices.get(i++));
      } else if (order > 0) {
        r.vertices.add(q.vertices.get(j++));
      } else {
        i++;
        j++;
      }
    }
    r.vertices.addAll(p.vertices.subList(i, p.vertices.size()));
    r.vertices.addAll(q.vertices.subList(j, q.vertices.size()));
    return r;
  }

  enum Operator {
    DIFFERENCE,
    INTERSECTION
  }

  /** In the merged form that the paper describes. With no dimension left, an EVM is full or empty. */
  static Evm booleanOperation(Evm p, Evm q, Operator op, int n) {
    if (n == 0) {
      boolean keepsP = op == Operator.DIFFERENCE ? q.isEmpty() : !q.isEmpty();
      return keepsP ? p : new Evm();
    }
    Evm r = new Evm();
    Evm sP = new Evm();
    Evm sQ = new Evm();
    Evm sRcurr = new Evm();
    Reader fromP = p.reader();
    Reader fromQ = q.reader();
    while (!fromP.endEvm() && !fromQ.endEvm()) {
      long coord = Math.min(fromP.getCoordNextHvl(), fromQ.getCoordNextHvl());
      if (fromP.getCoordNextHvl() == coord) {
        sP = mergeXor(sP, fromP.readHvl());
      }
      if (fromQ.getCoordNextHvl() == coord) {
        sQ = mergeXor(sQ, fromQ.readHvl());
      }
      Evm sRprev = sRcurr;
      sRcurr = booleanOperation(sP, sQ, op, n - 1);
      r.putHvl(mergeXor(sRprev, sRcurr), coord);
    }
    while (op == Operator.DIFFERENCE && !fromP.endEvm()) {
      long coord = fromP.getCoordNextHvl();
      r.putHvl(fromP.readHvl(), coord);
    }
    return r;
  }
}
