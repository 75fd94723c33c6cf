#include "handle.hpp"

partita_lp *partita_lp_new(void) {
  try {
    auto *lp = new partita_lp;
    lp->model.setLogLevel(0);
    // Entries are mostly near one already, and the problems are very degenerate.
    lp->model.scaling(0);
    lp->model.setPerturbation(50);
    StopOnFlag handler(&lp->stop);
    lp->model.passInEventHandler(&handler);
    return lp;
  } catch (...) {
    return nullptr;
  }
}

void partita_lp_free(partita_lp *lp) { delete lp; }
const char *partita_lp_error(const partita_lp *lp) { return lp->error.c_str(); }
void partita_lp_set_stop(partita_lp *lp, int stop) { lp->stop = stop; }

int partita_lp_add_rows(partita_lp *lp, int count, const double *lower, const double *upper,
                        const int *starts, const int *columns, const double *values) {
  return guarded(lp, [&] { lp->model.addRows(count, lower, upper, starts, columns, values); });
}

int partita_lp_add_columns(partita_lp *lp, int count, const double *cost, const double *lower, const double *upper,
                           const int *starts, const int *rows, const double *values) {
  return guarded(lp, [&] { lp->model.addColumns(count, lower, upper, cost, starts, rows, values); });
}

int partita_lp_delete_columns(partita_lp *lp, int count, const int *columns) {
  return guarded(lp, [&] { lp->model.deleteColumns(count, columns); });
}

void partita_lp_set_bounds(partita_lp *lp, int count, const int *columns, double lower, double upper) {
  for (int k = 0; k < count; k++) lp->model.setColumnBounds(columns[k], lower, upper);
}

void partita_lp_set_row_bounds(partita_lp *lp, int row, double lower, double upper) {
  lp->model.setRowBounds(row, lower, upper);
}

void partita_lp_set_scaling(partita_lp *lp, int on) {
  const int geometric = 2;
  lp->model.scaling(on ? geometric : 0);
}

void partita_lp_set_tolerance(partita_lp *lp, double tolerance) { lp->model.setPrimalTolerance(tolerance); }

void partita_lp_set_cutoff(partita_lp *lp, double value) { lp->model.setDualObjectiveLimit(CoinMin(value, COIN_DBL_MAX)); }

void partita_lp_set_values(partita_lp *lp, const double *values) {
  ClpSimplex &model = lp->model;
  if (!model.statusExists()) model.createStatus();
  model.setColSolution(values);
  for (int j = 0; j < model.numberColumns(); j++) {
    if (values[j] > 0) model.setColumnStatus(j, ClpSimplex::superBasic);
  }
}

void partita_lp_get_basis(partita_lp *lp, unsigned char *columns, unsigned char *rows) {
  ClpSimplex &model = lp->model;
  if (!model.statusExists()) model.createStatus();
  for (int j = 0; j < model.numberColumns(); j++) columns[j] = model.getColumnStatus(j);
  for (int i = 0; i < model.numberRows(); i++) rows[i] = model.getRowStatus(i);
}

int partita_lp_set_basis(partita_lp *lp, const unsigned char *columns, const unsigned char *rows) {
  return guarded(lp, [&] {
    ClpSimplex &model = lp->model;
    if (!model.statusExists()) model.createStatus();
    for (int j = 0; j < model.numberColumns(); j++) model.setColumnStatus(j, ClpSimplex::Status(columns[j]));
    for (int i = 0; i < model.numberRows(); i++) model.setRowStatus(i, ClpSimplex::Status(rows[i]));
  });
}

int partita_lp_solve(partita_lp *lp, int algorithm, int cold, int max_pivots) {
  ClpSimplex &model = lp->model;
  int thrown = guarded(lp, [&] {
    if (cold) model.allSlackBasis(true);
    model.setMaximumIterations(max_pivots);
    algorithm == PARTITA_DUAL ? model.dual() : model.primal(algorithm == PARTITA_FROM_VALUES && !cold);
  });
  if (thrown) return PARTITA_FAILED;
  switch (model.status()) {
    case 0: return PARTITA_OPTIMAL;
    case 1: return PARTITA_INFEASIBLE;
    case 2: return PARTITA_UNBOUNDED;
    case 3: case 5: return PARTITA_STOPPED;
  }
  lp->error = "the simplex method gave up with status " + std::to_string(model.status());
  return PARTITA_FAILED;
}

int partita_lp_ray(const partita_lp *lp, double *ray) {
  const double *own = lp->model.internalRay();
  if (!own || lp->model.status() != 1) return 0;
  for (int i = 0; i < lp->model.numberRows(); i++) ray[i] = -own[i];
  return 1;
}

int partita_lp_pivots(const partita_lp *lp) { return lp->model.numberIterations(); }
double partita_lp_objective(const partita_lp *lp) { return lp->model.objectiveValue(); }
const double *partita_lp_values(const partita_lp *lp) { return lp->model.getColSolution(); }
const double *partita_lp_duals(const partita_lp *lp) { return lp->model.getRowPrice(); }
const double *partita_lp_reduced_costs(const partita_lp *lp) { return lp->model.getReducedCost(); }
