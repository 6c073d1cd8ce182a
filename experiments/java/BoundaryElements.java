import java.util.ArrayList;
import java.util.List;

/** Algorithm 4 of Perez-Aguila (2011): the boundary elements of one axis order. */
final class BoundaryElements {
  /** The paper's boundaryElements(0). */
  final List<List<Long>> vertices = new ArrayList<>();

  /** Its boundaryElements(1) and onwards. An element is the indexes of its vertices. */
  final List<List<List<Integer>>> elements = new ArrayList<>();

  BoundaryElements(Evm p, int n) {
    for (int k = 1; k < n; k++) {
      elements.add(new ArrayList<>());
    }
    if (n == 1) {
      vertices.addAll(p.vertices);
    }
    getBoundaryElements(p, n, new ArrayList<>());
  }

  private void getBoundaryElements(Evm p, int k, List<Long> previousCoordinates) {
    if (k < 2) {
      return;
    }
    List<Long> v = p.getSetVx1();
    Differences differences = Differences.getForwardBackwardDifferences(p, k);
    processDifferences(differences.forward(), v, k, previousCoordinates);
    processDifferences(differences.backward(), v, k, previousCoordinates);
  }

  /** The loop that the paper prints twice. */
  private void processDifferences(
      List<Evm> differences, List<Long> v, int k, List<Long> previousCoordinates) {
    List<List<Integer>> identifiedBoundaryElements = elements.get(k - 2);
    for (int i = 0; i < differences.size(); i++) {
      Long commonCoord = v.get(i);
      for (Evm currComp : Labelling.connectedComponentsLabeling(differences.get(i), k - 1)) {
        List<Integer> verticesCurrComp = new ArrayList<>();
        for (List<Long> extremeVertex : currComp.vertices) {
          List<Long> point = getNdPoint(extremeVertex, commonCoord, previousCoordinates);
          int index = vertices.indexOf(point);
          if (index < 0) {
            vertices.add(point);
            index = vertices.size() - 1;
          }
          verticesCurrComp.add(index);
        }
        if (identifiedBoundaryElements.indexOf(verticesCurrComp) < 0) {
          identifiedBoundaryElements.add(verticesCurrComp);
        }
        previousCoordinates.add(commonCoord);
        getBoundaryElements(currComp, k - 1, previousCoordinates);
        previousCoordinates.remove(previousCoordinates.size() - 1);
      }
    }
  }

  private static List<Long> getNdPoint(
      List<Long> extremeVertex, Long commonCoord, List<Long> previousCoordinates) {
    List<Long> point = new ArrayList<>(previousCoordinates);
    point.add(commonCoord);
    point.addAll(extremeVertex);
    return point;
  }
}
