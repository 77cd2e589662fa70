package org.tapeloop.appliance.simulator;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.scsi.sam.Lun;

/** The faults that are events rather than damage to a frame: LIPs, logouts and resets. */
final class Upsets {
    private static final Duration LONGEST_ABSENCE = Duration.ofSeconds(25);

    private final World world;
    private final Faults faults;
    private final HostCables cables;
    private final SimulatedLibrary library;
    private final List<Host> hosts;
    private final Set<Host> unplugged = new HashSet<>();

    Upsets(World world, Faults faults, HostCables cables, SimulatedLibrary library, List<Host> hosts) {
        this.world = world;
        this.faults = faults;
        this.cables = cables;
        this.library = library;
        this.hosts = hosts;
    }

    void any() {
        Host host = world.pick(hosts);
        SimulatedLibrary.Device device = world.pick(library.devices);
        List<Runnable> choices = List.of(
                this::lip,
                this::lip,
                () -> lip(
                        world.random.nextBoolean()
                                ? Lip.EVERY_PORT
                                : device.port().portId() & 0xFF),
                () -> logOut(host.port),
                () -> logOut(device.port()),
                () -> processLogOut(host.port),
                () -> manage(host),
                () -> manage(host),
                () -> unplug(host),
                () -> {
                    world.trace.note("UPSET: %s is switched off and on", device.port());
                    device.target().powerCycle();
                });
        world.pick(choices).run();
    }

    void lip() {
        lip(Lip.F7);
    }

    private void lip(int byte3) {
        if (!cables.loopPorts().isEmpty()) {
            world.trace.note("UPSET: LIP(%02X,F7)", byte3);
            faults.commandLostNanos =
                    world.scheduler.nanoTime() + Duration.ofSeconds(1).toNanos();
            world.pick(cables.loopPorts()).initializeLoop(byte3, Lip.F7);
        }
    }

    private void logOut(LocalPort port) {
        withOneOf(port.logins().all(), remote -> {
            world.trace.note("UPSET: %s logs out of %s", port, remote);
            port.logins().logout(remote.portId(), () -> {});
        });
    }

    /** Behind the initiator's back, as another program on its host might. */
    private void processLogOut(LocalPort port) {
        withOneOf(port.logins().all(), remote -> {
            ElsCommand command = world.random.nextBoolean() ? ElsCommand.PRLO : ElsCommand.TPRLO;
            world.trace.note("UPSET: %s sends %s to %s", port, command, remote);
            int flags = command == ElsCommand.TPRLO ? ProcessPage.GLOBAL : 0;
            port.request(remote.route(), new ProcessPage(FcType.FCP, flags, 0).encode(command), reply -> {});
        });
    }

    private void manage(Host host) {
        withOneOf(host.initiator.targets(), target -> {
            TaskManagement function = world.pick(List.of(TaskManagement.values()));
            world.trace.note("UPSET: %s sends %s to %s", host.port, function, target.portName());
            target.execute(ScsiRequest.manage(Lun.ZERO, function, Duration.ofSeconds(10)), result -> {});
        });
    }

    private void unplug(Host host) {
        if (unplugged.add(host)) {
            world.trace.note("UPSET: %s loses its link", host.port);
            host.port.stop();
            world.scheduler.schedule(world.upTo(LONGEST_ABSENCE), () -> {
                unplugged.remove(host);
                host.port.start(host.initiator);
            });
        }
    }

    private <T> void withOneOf(List<T> choices, Consumer<T> action) {
        if (!choices.isEmpty()) {
            action.accept(world.pick(choices));
        }
    }
}
