package org.tapeloop.appliance.assembly;

import java.io.IOException;
import java.time.Duration;
import java.util.function.BiFunction;
import org.tapeloop.appliance.access.AccessControl;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.InitiatorGate;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.link.Link;
import org.tapeloop.tape.drive.EarlyWarning;

/** Makes the library that a {@link StoredLibrary} describes. Its defaults are those of {@code serve}. */
public final class AssemblyBuilder {
    private final Platform platform;
    private final StoredLibrary stored;
    private final Storage storage;
    private Duration moveTime = Duration.ZERO;
    private EarlyWarning earlyWarning = EarlyWarning.PROPORTIONAL;
    private Confirmation confirmation = Confirmation.SAFE;
    private boolean iscsi;
    private AccessPolicy access = AccessPolicy.OPEN;
    private BiFunction<DevicePort, Link, Link> linkWrapper = (device, link) -> link;

    public AssemblyBuilder(Platform platform, StoredLibrary stored, Storage storage) {
        this.platform = platform;
        this.stored = stored;
        this.storage = storage;
    }

    /** How long the robot takes over each move. */
    public AssemblyBuilder moveTime(Duration time) {
        moveTime = time;
        return this;
    }

    public AssemblyBuilder earlyWarning(EarlyWarning margin) {
        earlyWarning = margin;
        return this;
    }

    public AssemblyBuilder confirmation(Confirmation rule) {
        confirmation = rule;
        return this;
    }

    /** Whether each device has an iSCSI port beside its Fibre Channel one. */
    public AssemblyBuilder iscsi(boolean wanted) {
        iscsi = wanted;
        return this;
    }

    public AssemblyBuilder access(AccessPolicy policy) {
        access = policy;
        return this;
    }

    /**
     * The wrapper is given each port's link, and returns the link to use. Fault rules that work on a loop port need the
     * link as it is.
     */
    public AssemblyBuilder wrapLinks(BiFunction<DevicePort, Link, Link> wrapper) {
        linkWrapper = wrapper;
        return this;
    }

    /** Makes the devices alone, with no Fibre Channel and no access policy. */
    public Devices buildDevices() throws IOException {
        return new Devices(platform, stored, storage, moveTime, earlyWarning, iscsi);
    }

    /** Makes the library, for ports on this interconnect. Nothing runs until it is started. */
    public Assembly build(Interconnect interconnect) throws IOException {
        Devices devices = buildDevices();
        AccessControl control = new AccessControl(access, devices.ports(), platform.newCalculator());
        return new Assembly(
                platform,
                devices,
                interconnect,
                control,
                InitiatorGate.of(access, devices.iscsiTargets()),
                confirmation,
                linkWrapper);
    }
}
