package org.tapeloop.tools.bench;

/**
 * What one pass does.
 *
 * @param blocks for each drive
 * @param polls how many TEST UNIT READY commands the first drive gets
 */
record Workload(int blockBytes, int blocks, int polls) {
    static final int POLLS = 50_000;

    private static final long MAX_WARM_UP_BYTES = 2L << 30;

    Workload forWarmUp() {
        return new Workload(blockBytes, (int) Math.min(blocks, MAX_WARM_UP_BYTES / blockBytes), polls);
    }
}
