import java.util.ArrayList;
import java.util.List;

/** Algorithm 2 of Perez-Aguila (2011): the forward and backward difference at each couplet. */
record Differences(List<Evm> forward, List<Evm> backward) {
  static Differences getForwardBackwardDifferences(Evm p, int n) {
    List<Evm> fd = new ArrayList<>();
    List<Evm> bd = new ArrayList<>();
    Evm si = new Evm();
    Evm.Reader couplets = p.reader();
    while (!couplets.endEvm()) {
      Evm sj = Evm.mergeXor(si, couplets.readHvl());
      fd.add(Evm.booleanOperation(si, sj, Evm.Operator.DIFFERENCE, n - 1));
      bd.add(Evm.booleanOperation(sj, si, Evm.Operator.DIFFERENCE, n - 1));
      si = sj;
    }
    return new Differences(fd, bd);
  }
}
