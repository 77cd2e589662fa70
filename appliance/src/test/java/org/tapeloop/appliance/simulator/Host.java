package org.tapeloop.appliance.simulator;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.tape.drive.DriveState;

/** An initiator with two jobs at once: one writes and reads its own tape, and one keeps the robot busy. */
final class Host {
    private static final int TAPE_ORDERS = 20;
    private static final int ROBOT_ORDERS = 4;
    private static final Duration PATIENCE = Duration.ofSeconds(150);
    private static final Duration PAUSE = Duration.ofSeconds(10);

    /** More than one burst of the target's. */
    private static final int LARGE_BLOCK = 270_000;

    /** Unit attentions, a login that turns out to be stale, and a move that is still under way. */
    private static final int TRIES_AFTER_THE_FAULTS = 8;

    /** How the built-in initiator fails a command whose REC got explanation 17h. */
    private static final String REPORTED_LOST = "the target does not know the command";

    final LocalPort port;
    final FcpInitiator initiator;

    private final World world;
    private final Faults faults;
    private final Model model;
    private final SimulatedLibrary library;
    private final Scenario.HostKind kind;
    private final boolean gentle;
    private final int index;
    private final Model.Tape tape;
    private final int homeCell;
    private int jobs;

    Host(
            World world,
            Faults faults,
            HostCables cables,
            SimulatedLibrary library,
            Model model,
            Scenario scenario,
            int index) {
        this.world = world;
        this.faults = faults;
        this.library = library;
        this.model = model;
        this.index = index;
        kind = scenario.hosts().get(index);
        gentle = scenario.gentle();
        tape = model.tapes.get(index);
        homeCell = SimulatedLibrary.FIRST_CELL + index * SimulatedLibrary.CELLS_PER_HOST;
        // In VN2VN the higher name sends PLOGI, so a host's is on either side of the library's.
        long name = (world.random.nextBoolean() ? 0x2000000000000010L : 0x6000000000000010L) + index;
        PortIdentity identity = new PortIdentity("host" + index, new Wwn(name), new Wwn(name + 8), "HOST", "host");
        Link link = new LossyLink(world, faults, cables.hostLink(identity), identity.label(), kind);
        port = new LocalPort(
                identity,
                kind.offloads() ? new DriverLink(world, link, kind) : link,
                world.scheduler,
                new PortStatistics(),
                true);
        port.exchanges().setOxIdPolicy(kind.oxIds);
        initiator = new FcpInitiator(port, world.allocator, kind.options());
        port.start(initiator);
    }

    void startWork() {
        jobs = 2;
        work(this::nextForTape, TAPE_ORDERS);
        work(this::nextForRobot, ROBOT_ORDERS);
    }

    boolean isIdle() {
        return jobs == 0;
    }

    private void work(Supplier<Order> next, int left) {
        if (left == 0) {
            jobs--;
            return;
        }
        Duration timeout = !gentle && world.chance(0.05) ? world.upTo(PAUSE) : PATIENCE;
        Runnable goOn = () -> work(next, left - 1);
        send(next.get(), timeout, () -> {
            if (world.chance(gentle ? 0.3 : 0.05)) {
                world.scheduler.schedule(world.upTo(PAUSE), goOn);
            } else {
                goOn.run();
            }
        });
    }

    private Order nextForTape() {
        DriveState state = library.drives.get(index).snapshot().state();
        if (state == DriveState.EMPTY || state == DriveState.EJECTED) {
            int drive = SimulatedLibrary.FIRST_DRIVE + index;
            return state == DriveState.EMPTY ? move(homeCell, drive) : move(drive, homeCell);
        }
        int choice = world.random.nextInt(100);
        if (choice < 3) {
            return order(Order.Kind.UNLOAD, 0);
        } else if (choice < 12) {
            return order(choice < 6 ? Order.Kind.TEST_UNIT_READY : Order.Kind.READ_POSITION, 0);
        } else if (choice < 27) {
            return order(Order.Kind.LOCATE, world.random.nextInt(tape.objects.size() + 1));
        } else if (tape.position < tape.objects.size()) {
            int length = Math.max(1, tape.objects.get(tape.position).argument);
            return order(Order.Kind.READ, choice < 70 ? length : world.random.nextInt(1, 2 * length + 1));
        } else if (choice < 40) {
            return order(Order.Kind.WRITE_FILEMARK, 0);
        }
        return order(Order.Kind.WRITE, world.chance(0.005) ? LARGE_BLOCK : world.random.nextInt(1, 9000));
    }

    private Order nextForRobot() {
        return world.chance(0.3) ? order(Order.Kind.READ_ELEMENT_STATUS, 0) : moveSpare();
    }

    private Order moveSpare() {
        return model.fullElements.contains(homeCell + 1)
                ? move(homeCell + 1, homeCell + 2)
                : move(homeCell + 2, homeCell + 1);
    }

    private Order move(int from, int to) {
        return order(Order.Kind.MOVE_MEDIUM, from << 16 | to);
    }

    private Order order(Order.Kind what, int argument) {
        return model.newOrder(index, what, argument);
    }

    private void send(Order order, Duration timeout, Runnable then) {
        Wwn name = library.devices
                .get(order.isForChanger() ? 0 : 1 + index)
                .port()
                .identity()
                .portName();
        long issuedNanos = world.scheduler.nanoTime();
        Consumer<ScsiResult> onResult = result -> {
            if (kind.offloads()
                    && result instanceof ScsiResult.Failed failed
                    && failed.reason().startsWith(REPORTED_LOST)) {
                model.onResent(order);
                send(order, timeout, then);
                return;
            }
            model.onResult(order, result);
            if (gentle && (order.told.equals(Model.UNKNOWN) || order.told.startsWith("B/"))) {
                World.require(isBeyondRecovery(order, issuedNanos), "%s failed after a single fault", order);
            }
            then.run();
        };
        initiator.targets().stream()
                .filter(target -> target.portName().equals(name))
                .findFirst()
                .ifPresentOrElse(target -> target.execute(order.request(world.allocator, timeout), onResult), () -> {
                    initiator.rescan();
                    world.scheduler.schedule(PAUSE, () -> onResult.accept(new ScsiResult.Failed("no such target")));
                });
    }

    /** The single faults that docs/fibre-channel.md says may end in an error. */
    private boolean isBeyondRecovery(Order order, long issuedNanos) {
        if (faults.commandLostNanos >= issuedNanos && !(kind.identifiesTasks && kind.confirms)) {
            return true;
        }
        return !kind.retries || (!kind.identifiesTasks && !order.movedData);
    }

    /** Once the faults have stopped: the robot moves, and the whole tape reads back and takes another block. */
    void proveThatWorkResumes() {
        insist(this::moveSpare);
        insist(() -> order(Order.Kind.READ_ELEMENT_STATUS, 0));
        while (library.drives.get(index).snapshot().state() != DriveState.LOADED) {
            insist(this::nextForTape);
        }
        insist(() -> order(Order.Kind.LOCATE, 0));
        while (tape.position < tape.objects.size()) {
            insist(() -> order(Order.Kind.READ, Math.max(1, tape.objects.get(tape.position).argument)));
        }
        World.require(run(order(Order.Kind.READ, 1)).equals("8/00/05"), "host%d's tape goes on beyond its end", index);
        insist(() -> order(Order.Kind.WRITE, 1));
    }

    private void insist(Supplier<Order> next) {
        for (int tries = 0; tries < TRIES_AFTER_THE_FAULTS; tries++) {
            String told = run(next.get());
            if (told.equals(Model.GOOD) || told.startsWith("0/")) {
                return;
            }
        }
        World.require(false, "host%d's work does not resume", index);
    }

    private String run(Order order) {
        send(order, PATIENCE, () -> {});
        World.require(world.scheduler.runUntil(() -> order.told != null, PATIENCE.multipliedBy(2)), "%s hangs", order);
        return order.told;
    }
}
