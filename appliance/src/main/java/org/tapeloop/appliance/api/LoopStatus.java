package org.tapeloop.appliance.api;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.network.Network;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.LoopState;
import org.tapeloop.fc.loop.hub.Bypass;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.loop.hub.SlotStatus;
import org.tapeloop.text.Choices;

/**
 * The hub's slots in loop order; none if the topology has no loop.
 *
 * @param master the AL_PA that heads the position map, which the master begins; null while there is no map
 */
record LoopStatus(@Nullable String master, List<Slot> slots) {
    /** As {@link SlotStatus} has it, with the bypass also as a clause for a person. */
    record Slot(
            String name,
            List<String> alpas,
            @Nullable String state,
            @Nullable String bypass,
            @Nullable String bypassCause,
            long linkErrors) {}

    static LoopStatus of(List<FcpTarget> targets, Network network) {
        return new LoopStatus(
                targets.stream()
                        .flatMap(target -> Stream.ofNullable(target.port().loop()))
                        .flatMap(up -> up.positionMap().stream())
                        .findFirst()
                        .map(Alpa::format)
                        .orElse(null),
                network.hub().map(Hub::snapshot).orElse(List.of()).stream()
                        .map(LoopStatus::slot)
                        .toList());
    }

    private static Slot slot(SlotStatus status) {
        LoopState state = status.state();
        Bypass bypass = status.bypass();
        return new Slot(
                status.name(),
                status.alpas().stream().map(Alpa::format).toList(),
                state == null ? null : Choices.nameOf(state),
                bypass == null ? null : Choices.nameOf(bypass),
                bypass == null ? null : bypass.cause(),
                status.linkErrors());
    }
}
