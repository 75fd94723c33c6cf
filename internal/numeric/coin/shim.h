// The C face of CLP and CBC. No exception crosses it: a call that can fail
// returns nonzero and leaves a message in its handle.
#ifndef PARTITA_SHIM_H
#define PARTITA_SHIM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct partita_lp partita_lp;

enum { PARTITA_OPTIMAL, PARTITA_INFEASIBLE, PARTITA_UNBOUNDED, PARTITA_STOPPED, PARTITA_FAILED };
enum { PARTITA_PRIMAL, PARTITA_DUAL, PARTITA_FROM_VALUES };

int64_t partita_heap_in_use(void);

partita_lp *partita_lp_new(void);
void partita_lp_free(partita_lp *lp);
const char *partita_lp_error(const partita_lp *lp);
// The one call that is safe while another thread solves.
void partita_lp_set_stop(partita_lp *lp, int stop);

int partita_lp_add_rows(partita_lp *lp, int count, const double *lower, const double *upper,
                        const int *starts, const int *columns, const double *values);
int partita_lp_add_columns(partita_lp *lp, int count, const double *cost, const double *lower, const double *upper,
                           const int *starts, const int *rows, const double *values);
int partita_lp_delete_columns(partita_lp *lp, int count, const int *columns);
void partita_lp_set_bounds(partita_lp *lp, int count, const int *columns, double lower, double upper);
void partita_lp_set_row_bounds(partita_lp *lp, int row, double lower, double upper);
void partita_lp_set_scaling(partita_lp *lp, int on);
void partita_lp_set_tolerance(partita_lp *lp, double tolerance);
void partita_lp_set_cutoff(partita_lp *lp, double value);
void partita_lp_set_values(partita_lp *lp, const double *values);
void partita_lp_get_basis(partita_lp *lp, unsigned char *columns, unsigned char *rows);
int partita_lp_set_basis(partita_lp *lp, const unsigned char *columns, const unsigned char *rows);
int partita_lp_solve(partita_lp *lp, int algorithm, int cold, int max_pivots);
int partita_lp_ray(const partita_lp *lp, double *ray);
int partita_lp_pivots(const partita_lp *lp);
double partita_lp_objective(const partita_lp *lp);
const double *partita_lp_values(const partita_lp *lp);
const double *partita_lp_duals(const partita_lp *lp);
const double *partita_lp_reduced_costs(const partita_lp *lp);

int partita_mip_solve(partita_lp *lp, int integers, double cutoff, double step, int max_nodes, uintptr_t listener);
void partita_on_solution(uintptr_t listener, double *values);  // in Go

#ifdef __cplusplus
}
#endif
#endif
