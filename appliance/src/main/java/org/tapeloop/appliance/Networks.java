package org.tapeloop.appliance;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.network.EnodeNetwork;
import org.tapeloop.appliance.network.FabricNetwork;
import org.tapeloop.appliance.network.Network;
import org.tapeloop.appliance.network.NetworkContext;
import org.tapeloop.appliance.network.PrivateLoopNetwork;
import org.tapeloop.appliance.network.PublicLoopNetwork;
import org.tapeloop.appliance.network.Vn2VnNetwork;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.transport.Endpoint;

/** The one place where a topology is given its network. */
final class Networks {
    private Networks() {}

    /** Opens the sockets of the topology, or of the default one. They close with the port thread. */
    static Network open(@Nullable TopologyKind chosen, NetworkContext context) throws IOException {
        requireChoice(chosen, context.fcoe());
        return switch (orDefault(chosen)) {
            case VN2VN -> new Vn2VnNetwork(context);
            case PRIVATE_LOOP -> new PrivateLoopNetwork(context);
            case PUBLIC_LOOP -> new PublicLoopNetwork(context);
            case FABRIC -> new FabricNetwork(context);
            case ENODE -> new EnodeNetwork(context);
        };
    }

    /** Those of the two that {@link #open} would use, by their options' names. It refuses what that would. */
    static Map<String, Endpoint> endpoints(@Nullable TopologyKind chosen, Endpoint fcoe, Endpoint fibre) {
        requireChoice(chosen, fcoe);
        TopologyKind topology = orDefault(chosen);
        boolean hasLoop = topology == TopologyKind.PRIVATE_LOOP || topology == TopologyKind.PUBLIC_LOOP;
        Map<String, Endpoint> used = new LinkedHashMap<>();
        if (!hasLoop || hasSwitch(topology, fibre)) {
            used.put("fcoe", fcoe);
        }
        if (hasLoop) {
            used.put("fibre", fibre);
        }
        return used;
    }

    static boolean hasSwitch(TopologyKind topology, Endpoint fibre) {
        return topology == TopologyKind.FABRIC
                || (topology == TopologyKind.PUBLIC_LOOP && !(fibre instanceof Endpoint.Connect));
    }

    private static void requireChoice(@Nullable TopologyKind chosen, Endpoint fcoe) {
        if (chosen == null && fcoe instanceof Endpoint.Interface) {
            throw new IllegalArgumentException("--fcoe " + fcoe + " is a real network, so name the --topology:"
                    + " enode joins its FCoE switch, vn2vn needs none, and fabric or public-loop starts one on it");
        }
    }

    static TopologyKind orDefault(@Nullable TopologyKind chosen) {
        return chosen == null ? TopologyKind.PUBLIC_LOOP : chosen;
    }
}
