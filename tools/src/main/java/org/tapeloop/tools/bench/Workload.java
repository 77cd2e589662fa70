package org.tapeloop.tools.bench;

/**
 * What one pass does.
 *
 * @param blocks for each drive
 * @param polls how many TEST UNIT READY commands the first drive gets
 */
record Workload(int blockBytes, int blocks, int polls) {
    static final int POLLS = 50_000;

    /** Each phase undoes some of what the JIT compiler made of the one before, until it has seen them all a few times. */
    static final int WARM_UP_PASSES = 4;

    private static final long MAX_WARM_UP_BYTES = 512 << 20;
    private static final int MAX_WARM_UP_BLOCKS = 10_000;

    Workload forWarmUp(int drives) {
        int most = (int) Math.min(MAX_WARM_UP_BLOCKS, Math.max(1, MAX_WARM_UP_BYTES / blockBytes / drives));
        return new Workload(blockBytes, Math.min(blocks, most), polls / WARM_UP_PASSES);
    }
}
