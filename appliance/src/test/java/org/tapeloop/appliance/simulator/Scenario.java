package org.tapeloop.appliance.simulator;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.tapeloop.fc.exchange.OxIdPolicy;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.lab.TopologyKind;

/**
 * What a seed decides before anything runs.
 *
 * @param gentle faults come one at a time, so that recovery has no excuse; otherwise they come all at once
 */
record Scenario(long seed, TopologyKind topology, boolean gentle, Confirmation confirmation, List<HostKind> hosts) {
    private static final List<TopologyKind> TOPOLOGIES =
            List.of(TopologyKind.PRIVATE_LOOP, TopologyKind.PUBLIC_LOOP, TopologyKind.VN2VN, TopologyKind.FABRIC);

    enum HostKind {
        /** The built-in host. */
        FULL(OxIdPolicy.ROTATE, true, true, true),
        FULL_REUSING(OxIdPolicy.REUSE, true, true, true),
        LINUX(OxIdPolicy.REUSE, true, true, false),
        NO_IDENTIFIERS(OxIdPolicy.ROTATE, true, true, false),
        NO_CONF(OxIdPolicy.ROTATE, true, false, true),
        LINUX_NO_CONF(OxIdPolicy.REUSE, true, false, false),
        NO_RECOVERY(OxIdPolicy.ROTATE, false, false, false),
        /** Linux's two offloading drivers, which send a command again when its REC gets explanation 17h. */
        BNX2FC(OxIdPolicy.REUSE, true, true, false),
        QEDF(OxIdPolicy.ROTATE, true, true, false);

        final OxIdPolicy oxIds;
        final boolean retries;
        final boolean confirms;
        final boolean identifiesTasks;

        HostKind(OxIdPolicy oxIds, boolean retries, boolean confirms, boolean identifiesTasks) {
            this.oxIds = oxIds;
            this.retries = retries;
            this.confirms = confirms;
            this.identifiesTasks = identifiesTasks;
        }

        boolean offloads() {
            return this == BNX2FC || this == QEDF;
        }

        FcpParameters options() {
            return new FcpParameters((retries ? FcpParameters.RETRY : 0)
                    | (confirms ? FcpParameters.CONFIRMED_COMPLETION : 0)
                    | (identifiesTasks ? FcpParameters.TASK_RETRY_IDENTIFIERS : 0));
        }
    }

    static Scenario of(long seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        List<HostKind> hosts = Stream.generate(() -> pick(random, List.of(HostKind.values())))
                .limit(random.nextInt(1, 3))
                .toList();
        boolean gentle = random.nextInt(4) == 0;
        boolean tableIsSafe = hosts.stream().allMatch(host -> host.identifiesTasks || host.oxIds == OxIdPolicy.ROTATE);
        Confirmation confirmation =
                tableIsSafe && !gentle && random.nextInt(4) == 0 ? Confirmation.TABLE_5_22 : Confirmation.SAFE;
        return new Scenario(seed, pick(random, TOPOLOGIES), gentle, confirmation, hosts);
    }

    static <T> T pick(SplittableRandom random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
