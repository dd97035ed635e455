/* Times Traces or sparse nauty on one pair, as labelg would run them, without reading or start-up.
 *
 * Usage: nauty_pair traces|nauty < pair
 * The input is two graphs as C ints: n, the number of arcs, n + 1 offsets, the neighbours.
 * The output is the seconds taken, 1 if isomorphic, and log10 of the first graph's group order.
 */
#include <math.h>
#include <nauty/traces.h>
#include <string.h>
#include <time.h>

static int *read_ints(size_t count) {
    int *data = malloc((count + 1) * sizeof(int));
    if (!data || fread(data, sizeof(int), count, stdin) != count) exit(2);
    return data;
}

static void read_graph(sparsegraph *g) {
    int *sizes = read_ints(2), n = sizes[0], *offsets = read_ints(n + 1);
    SG_INIT(*g);
    g->nv = g->vlen = g->dlen = n;
    g->nde = g->elen = sizes[1];
    g->e = read_ints(sizes[1]);
    g->v = malloc(n * sizeof(size_t));
    g->d = malloc(n * sizeof(int));
    for (int v = 0; v < n; v++) g->v[v] = offsets[v], g->d[v] = offsets[v + 1] - offsets[v];
}

static double canonise(sparsegraph *g, sparsegraph *form, int use_traces) {
    int *lab = malloc(3 * g->nv * sizeof(int)), *ptn = lab + g->nv, *orbits = ptn + g->nv;
    SG_INIT(*form);
    if (use_traces) {
        DEFAULTOPTIONS_TRACES(options);
        TracesStats stats;
        options.getcanon = TRUE;
        Traces(g, lab, ptn, orbits, &options, &stats, form);
        return log10(stats.grpsize1) + stats.grpsize2;
    }
    DEFAULTOPTIONS_SPARSEGRAPH(options);
    statsblk stats;
    options.getcanon = TRUE;
    sparsenauty(g, lab, ptn, orbits, &options, &stats, form);
    return log10(stats.grpsize1) + stats.grpsize2;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
    sparsegraph a, b, form_a, form_b;
    int use_traces = argc > 1 && strcmp(argv[1], "traces") == 0, same, runs = 0;
    double best = INFINITY, order, begin;
    read_graph(&a);
    read_graph(&b);
    begin = now();
    do { /* the best of up to three runs, like the other contestants */
        double start = now();
        order = canonise(&a, &form_a, use_traces);
        canonise(&b, &form_b, use_traces);
        same = aresame_sg(&form_a, &form_b);
        best = fmin(best, now() - start);
    } while (++runs < 3 && now() - begin < 0.05);
    printf("%.9f %d %.9f\n", best, same, order);
    return 0;
}
