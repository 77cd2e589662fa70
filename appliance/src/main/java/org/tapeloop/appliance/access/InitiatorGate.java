package org.tapeloop.appliance.access;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.iscsi.ChapSecrets;
import org.tapeloop.iscsi.Gate;
import org.tapeloop.iscsi.IscsiTarget;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.unit.TargetPort;

/** A policy's iSCSI initiators, applied to one library: who may log in where, and a mask for the logical units. */
public final class InitiatorGate implements Gate {
    private final Map<String, InitiatorAccess> initiators = new HashMap<>();

    /** The devices behind each of the library's ports. */
    private final Map<String, List<String>> devices = new HashMap<>();

    private InitiatorGate(AccessPolicy policy, List<IscsiTarget> targets) {
        policy.initiators().forEach(initiator -> initiators.put(initiator.name(), initiator));
        for (IscsiTarget target : targets) {
            TargetPort units = (TargetPort) target.device();
            devices.put(target.port(), units.unitNames());
            units.mask(
                    (initiator, device) -> initiator instanceof Initiator.Iscsi host && reaches(host.name(), device));
        }
    }

    /** Masks the targets' logical units, and returns their gate. */
    public static Gate of(AccessPolicy policy, List<IscsiTarget> targets) {
        return policy.hosts() == null ? Gate.OPEN : new InitiatorGate(policy, targets);
    }

    private boolean reaches(String name, String device) {
        InitiatorAccess initiator = initiators.get(name);
        return initiator != null && initiator.reaches(device);
    }

    @Override
    public boolean knows(String initiator) {
        return initiators.containsKey(initiator);
    }

    @Override
    public boolean admits(String initiator, String port) {
        return devices.getOrDefault(port, List.of()).stream().anyMatch(device -> reaches(initiator, device));
    }

    @Override
    public @Nullable ChapSecrets secretsOf(String initiator) {
        InitiatorAccess listed = initiators.get(initiator);
        return listed == null ? null : listed.chap();
    }
}
