package org.tapeloop.vault;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;
import org.tapeloop.vault.format.Commit;

/** Starts a {@link Collector} when one is due, and hands what that finds missing to the uploader, on whose thread it runs. */
final class Sweeper {
    /** Old data is collected four times in the retention time, within these bounds. The first time comes sooner. */
    private static final Duration MIN_EVERY = Duration.ofSeconds(10);

    private static final Duration MAX_EVERY = Duration.ofDays(1);
    private static final Duration FIRST_WITHIN = Duration.ofMinutes(10);

    /** After a collection that has failed, or found objects missing. */
    private static final Duration AGAIN_WITHIN = Duration.ofHours(1);

    private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);

    private final Lease lease;
    private final Catalog catalog;
    private final Uploader uploader;
    private final Environment environment;
    private Instant begun;
    private @Nullable CompletableFuture<?> collection;

    /** What the last collection has found missing, until repairs are planned. */
    private volatile @Nullable NumberSet found;

    private volatile boolean failed;
    private volatile boolean urged;
    private boolean prepared;

    /** Whether the last collection began during a repair, so that it may miss objects which have been replaced since. */
    private boolean duringRepair;

    Sweeper(Lease lease, Catalog catalog, Uploader uploader, Environment environment) {
        this.lease = lease;
        this.catalog = catalog;
        this.uploader = uploader;
        this.environment = environment;
        begun = environment.clock().instant();
    }

    /** From any thread: how many objects of the cartridges are lost, and cannot be sent again. */
    long missingObjects() {
        Contents contents = catalog.contents();
        return contents == null ? 0 : contents.missingObjects().orElse(0);
    }

    /** From any thread: has a loss looked at again soon, since it may have been mended. */
    void urge() {
        urged = missingObjects() > 0;
    }

    /**
     * Before each round. Before the first, it looks for lost objects if an earlier run had found some, or the vault is
     * being taken by force, so that nothing is evicted or called safe that has to be sent again.
     */
    void prepare() throws IOException {
        if (prepared) {
            return;
        }
        Contents contents = uploader.reach();
        if (contents.last() != null && (contents.missingObjects().isPresent() || lease.isForced())) {
            catalog.renew();
            found = new Collector(lease, 0, begun).run().missing();
            planRepairs();
        }
        prepared = true;
        urged = false;
    }

    /** After a round of uploads that has worked. */
    void collectIfDue(Instant now) throws IOException {
        boolean idle = collection == null || collection.isDone();
        planRepairs();
        Duration quarter = lease.head().retention().dividedBy(4);
        boolean troubled = failed || catalog.open().missingObjects().isPresent();
        Duration longest = collection == null ? FIRST_WITHIN : troubled ? AGAIN_WITHIN : MAX_EVERY;
        Duration every = Collections.max(List.of(MIN_EVERY, Collections.min(List.of(quarter, longest))));
        if (!idle || (!urged && begun.plus(every).isAfter(now))) {
            return;
        }
        long through = uploader.collectableThrough();
        catalog.renew(); // the history can begin only at a full commit
        begun = now;
        duringRepair = uploader.isRepairing();
        urged = false;
        Collector collector = new Collector(lease, through, now);
        collection = CompletableFuture.runAsync(() -> collect(collector), environment.collector());
    }

    private void collect(Collector collector) {
        String obstacle;
        try {
            Collector.Result result = collector.run();
            LOG.debug("Deleted {} objects that the vault no longer needs", result.deleted());
            found = result.missing();
            obstacle = result.obstacle();
            failed = false;
        } catch (IOException e) {
            obstacle = Causes.withPath(e);
            failed = true;
        }
        if (obstacle != null) {
            LOG.warn("Old data stays in the vault for now: {}", obstacle);
        }
    }

    private void planRepairs() throws IOException {
        NumberSet missing = found;
        if (missing != null) {
            long unreplaced = missing.size() - uploader.repair(missing);
            long missingObjects = duringRepair ? Math.min(unreplaced, missingObjects()) : unreplaced;
            byte[] count =
                    ByteBuffer.allocate(Long.BYTES).putLong(missingObjects).array();
            catalog.commit(Map.of(Commit.MISSING, missing.size() == 0 ? new byte[0] : count));
            found = null;
            if (missingObjects > 0) {
                LOG.error(
                        "The vault has lost {} that this disk does not have; tapeloop vault verify names the cartridges",
                        Plurals.count(missingObjects, "object"));
            }
        }
    }
}
