package org.tapeloop.appliance.access;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Calculator;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.unit.TargetPort;

/** A policy, applied to one library: a gate for each port, a mask for its logical units, and the switch's zoning. */
public final class AccessControl {
    private final boolean open;
    private final Map<Wwn, HostAccess> hosts = new HashMap<>();
    private final Map<Wwn, DhChap> dhChap = new HashMap<>();

    /** The devices behind each of the library's ports. */
    private final Map<Wwn, List<String>> devices = new LinkedHashMap<>();

    /**
     * Masks the ports' logical units. Throws IllegalArgumentException if the policy names a device that is not there.
     *
     * @param newCalculator is called only if a host has a secret
     */
    public AccessControl(AccessPolicy policy, List<DevicePort> ports, Supplier<Calculator> newCalculator) {
        List<HostAccess> listed = policy.hosts();
        open = listed == null;
        if (listed == null) {
            return;
        }
        Calculator calculator = null;
        for (HostAccess host : listed) {
            hosts.put(host.portName(), host);
            if (host.secrets() != null) {
                calculator = calculator == null ? newCalculator.get() : calculator;
                dhChap.put(
                        host.portName(), new DhChap(host.secrets(), policy.algorithms(), !host.optional(), calculator));
            }
        }
        for (DevicePort port : ports) {
            TargetPort units = (TargetPort) port.device();
            devices.put(port.identity().portName(), units.unitNames());
            units.mask((initiator, device) ->
                    initiator instanceof Initiator.Fcp host && reaches(new Wwn(host.portName()), device));
        }
        policy.checkDevices(
                devices.values().stream().flatMap(List::stream).distinct().toList());
    }

    private boolean reaches(Wwn portName, String device) {
        HostAccess host = hosts.get(portName);
        return host != null && host.reaches(device);
    }

    /** A port that is not this library's is no business of its list. */
    private boolean admits(Wwn port, Wwn other) {
        List<String> behind = devices.get(port);
        return behind == null || behind.stream().anyMatch(device -> reaches(other, device));
    }

    public Zoning zoning() {
        return open
                ? Zoning.OPEN
                : new Zoning() {
                    @Override
                    public boolean allows(Wwn one, Wwn other) {
                        return admits(one, other) && admits(other, one);
                    }

                    @Override
                    public boolean shutsOut(Wwn portName) {
                        return !hosts.containsKey(portName) && !devices.containsKey(portName);
                    }
                };
    }

    /** The built-in switch logs a host out of every port when it leaves, and another switch does not. */
    public Gate gate(DevicePort port, boolean builtInSwitch) {
        return open
                ? Gate.OPEN
                : new Gate() {
                    @Override
                    public boolean admits(Wwn portName) {
                        return AccessControl.this.admits(port.identity().portName(), portName);
                    }

                    @Override
                    public boolean isUnrestricted(Wwn portName) {
                        return devices.values().stream()
                                .flatMap(List::stream)
                                .allMatch(device -> reaches(portName, device));
                    }

                    @Override
                    public @Nullable DhChap dhChapWith(@Nullable Wwn portName) {
                        return dhChap.get(portName);
                    }

                    @Override
                    public boolean watchesFabric() {
                        return !builtInSwitch && !dhChap.isEmpty();
                    }
                };
    }
}
