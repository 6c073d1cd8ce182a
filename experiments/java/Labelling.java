import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Algorithm 3 of Perez-Aguila (2011): connected components. */
final class Labelling {
  private record Section(Evm evm, long currCoord, long nextCoord) {}

  private Labelling() {}

  static List<Evm> connectedComponentsLabeling(Evm p, int n) {
    if (n == 1) {
      return connectedComponentsLabeling1D(p);
    }
    if (p.isEmpty()) {
      return new ArrayList<>();
    }
    Evm si = new Evm();
    List<Evm> componentsSi = new ArrayList<>();
    List<Integer> indexesSi = new ArrayList<>();
    List<List<Section>> componentsP = new ArrayList<>();
    Evm.Reader couplets = p.reader();
    long currCoord = couplets.getCoordNextHvl();
    Evm hvl = couplets.readHvl();
    while (!couplets.endEvm()) {
      long nextCoord = couplets.getCoordNextHvl();
      Evm sj = Evm.mergeXor(si, hvl);
      List<Evm> componentsSj = connectedComponentsLabeling(sj, n - 1);
      // Mended: the paper never clears this list between sections.
      List<Integer> indexesSj = new ArrayList<>();
      for (int j = 0; j < componentsSj.size(); j++) {
        Evm cSj = componentsSj.get(j);
        boolean withoutComponent = true;
        for (int i = 0; i < componentsSi.size(); i++) {
          Evm c = Evm.booleanOperation(cSj, componentsSi.get(i), Evm.Operator.INTERSECTION, n - 1);
          if (!c.isEmpty() && withoutComponent) { // Case 1
            withoutComponent = false;
            componentsP.get(indexesSi.get(i)).add(new Section(cSj, currCoord, nextCoord));
            indexesSj.add(indexesSi.get(i));
          } else if (!c.isEmpty() && !indexesSi.get(i).equals(indexesSj.get(j))) { // Case 2
            // Mended: the paper compares with indexesSi(i) while it overwrites it.
            int dead = indexesSi.get(i);
            int kept = indexesSj.get(j);
            componentsP.get(kept).addAll(componentsP.get(dead));
            componentsP.set(dead, null);
            Collections.replaceAll(indexesSi, dead, kept);
            Collections.replaceAll(indexesSj, dead, kept);
          }
        }
        if (withoutComponent) { // Case 3
          List<Section> newComponent = new ArrayList<>();
          newComponent.add(new Section(cSj, currCoord, nextCoord));
          componentsP.add(newComponent);
          indexesSj.add(componentsP.size() - 1);
        }
      }
      si = sj;
      componentsSi = componentsSj;
      indexesSi = indexesSj;
      currCoord = nextCoord;
      hvl = couplets.readHvl();
    }
    List<Evm> components = new ArrayList<>();
    for (List<Section> sections : componentsP) {
      if (sections != null) {
        components.add(getEvmForListOfSections(sections));
      }
    }
    return components;
  }

  private static List<Evm> connectedComponentsLabeling1D(Evm p) {
    List<Evm> segments = new ArrayList<>();
    for (int i = 0; i < p.vertices.size(); i += 2) {
      Evm segment = new Evm();
      segment.vertices.add(p.vertices.get(i));
      segment.vertices.add(p.vertices.get(i + 1));
      segments.add(segment);
    }
    return segments;
  }

  /** The paper gives no pseudocode for this. A couplet is the XOR of the sections that meet it. */
  private static Evm getEvmForListOfSections(List<Section> sections) {
    Map<Long, Evm> couplets = new TreeMap<>();
    for (Section section : sections) {
      couplets.merge(section.currCoord(), section.evm(), Evm::mergeXor);
      couplets.merge(section.nextCoord(), section.evm(), Evm::mergeXor);
    }
    Evm component = new Evm();
    couplets.forEach((coord, hvl) -> component.putHvl(hvl, coord));
    return component;
  }
}
