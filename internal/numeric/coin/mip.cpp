#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>

#include "handle.hpp"

namespace {

// Tells Go of each better solution.
struct Listener {
  uintptr_t handle;
  double told = COIN_DBL_MAX;

  void tell(CbcModel *model) {
    if (model->parentModel() || !model->bestSolution() || model->getMinimizationObjValue() >= told) return;
    told = model->getMinimizationObjValue();
    partita_on_solution(handle, model->bestSolution());
  }
};

// Passes solutions on, and ends the search at the next event once the flag is set.
class SearchEvents : public CbcEventHandler {
 public:
  SearchEvents(const std::atomic<bool> *flag, Listener *listener) : flag_(flag), listener_(listener) {}
  CbcAction event(CbcEvent which) override {
    if (which == node) listener_->tell(model_);
    if (!*flag_) return noAction;
    model_->setMaximumSeconds(0);  // the root's loops look only at the clock
    return which == node || which == treeStatus ? stop : noAction;
  }
  CbcAction event(CbcEvent which, void *) override { return event(which); }
  CbcEventHandler *clone() const override { return new SearchEvents(*this); }

 private:
  const std::atomic<bool> *flag_;
  Listener *listener_;
};

}  // namespace

// CbcModel is driven directly because CbcMain1 is not thread-safe.
int partita_mip_solve(partita_lp *lp, int integers, double cutoff, double step, int max_nodes, uintptr_t handle) {
  int status = PARTITA_FAILED;
  guarded(lp, [&] {
    OsiClpSolverInterface solver(new ClpSimplex(lp->model), true);
    solver.messageHandler()->setLogLevel(0);
    solver.setHintParam(OsiDoReducePrint, true, OsiHintTry);
    solver.setHintParam(OsiDoScale, lp->model.scalingFlag() != 0, OsiHintTry);
    solver.getModelPtr()->setMaximumIterations(COIN_INT_MAX);
    for (int j = 0; j < integers; j++) solver.setInteger(j);

    CbcModel model(solver);
    model.setLogLevel(0);
    Listener listener{handle};
    SearchEvents handler(&lp->stop, &listener);
    model.passInEventHandler(&handler);
    model.setMaximumNodes(max_nodes);
    model.setCutoff(std::min(cutoff, COIN_DBL_MAX));
    model.setCutoffIncrement(std::max(0.999 * step, 1e-9));
    model.setNumberStrong(5);
    model.setNumberBeforeTrust(2);
    model.solver()->resolve();
    model.branchAndBound();

    listener.tell(&model);
    bool finished = model.status() == 0 && !lp->stop;
    status = !finished ? PARTITA_STOPPED : model.bestSolution() ? PARTITA_OPTIMAL : PARTITA_INFEASIBLE;
  });
  return status;
}
