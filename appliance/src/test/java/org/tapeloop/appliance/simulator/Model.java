package org.tapeloop.appliance.simulator;

import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseParser;
import org.tapeloop.scsi.unit.Command;

/**
 * What the tapes and cells must hold, from the commands that the devices say they ran. It holds what each host is told
 * against that. A host may be told that it does not know; it may never be told something untrue.
 */
final class Model {
    static final String GOOD = "GOOD";
    static final String UNKNOWN = "no answer";

    /** The blocks and filemarks of one host's cartridge, each as the order that wrote it. */
    static final class Tape {
        final List<Order> objects = new ArrayList<>();
        int position;
    }

    final List<Tape> tapes = new ArrayList<>();
    final Set<Integer> fullElements = new HashSet<>();

    /** How often a driver has sent a command again by itself. */
    int resent;

    private final World world;
    private final List<Order> orders = new ArrayList<>();
    private final Map<String, Order> lastRun = new HashMap<>();
    private int turns;

    Model(World world, SimulatedLibrary library) {
        this.world = world;
        for (int host = 0; host < library.drives.size(); host++) {
            tapes.add(new Tape());
            fullElements.add(SimulatedLibrary.FIRST_DRIVE + host);
            fullElements.add(SimulatedLibrary.FIRST_CELL + host * SimulatedLibrary.CELLS_PER_HOST + 1);
        }
        library.devices.forEach(device -> device.unit().addListener(this::onFinished));
    }

    Order newOrder(int host, Order.Kind kind, int argument) {
        Order order = new Order(orders.size(), host, kind, argument);
        orders.add(order);
        order.turn = turns++;
        world.trace.note("%s is issued", order);
        return order;
    }

    /** The command now comes after those that its host has sent meanwhile. */
    void onResent(Order order) {
        resent++;
        order.turn = turns++;
        world.trace.note("%s is sent again by the driver", order);
    }

    /** These say that the command did nothing, and that the host may send it again. */
    static boolean isRefusal(String outcome) {
        return outcome.startsWith("6/")
                || outcome.startsWith("B/")
                || outcome.equals("2/04/01")
                || outcome.equals(Status.BUSY.name())
                || outcome.equals(Status.TASK_SET_FULL.name());
    }

    private void onFinished(Command command, Status status, Sense sense) {
        Order order = orders.get(Order.numberIn(command.cdb()));
        String outcome = sense == null ? status.name() : sense.code();
        world.trace.note("%s ends at the device with %s", order, outcome);
        if (isRefusal(outcome)) {
            return;
        }
        World.require(order.outcome == null, "%s ran twice", order);
        World.require(!outcome.startsWith("4/"), "%s met an internal error", order);
        World.require(order.told == null || order.told.equals(UNKNOWN), "%s ran after its answer", order);
        Order earlier = lastRun.put(order.host + " " + order.isForChanger(), order);
        World.require(earlier == null || earlier.turn < order.turn, "%s ran after %s", order, earlier);
        order.outcome = outcome;
        // Sense key 0 is a filemark or a block of another length, and the tape has moved.
        if (outcome.equals(GOOD) || outcome.startsWith("0/")) {
            apply(order, tapes.get(order.host));
        } else if (order.kind == Order.Kind.LOCATE && outcome.startsWith("8/")) {
            tapes.get(order.host).position = tapes.get(order.host).objects.size();
        }
    }

    private void apply(Order order, Tape tape) {
        switch (order.kind) {
            case TEST_UNIT_READY -> {}
            case WRITE, WRITE_FILEMARK -> {
                tape.objects.subList(tape.position++, tape.objects.size()).clear();
                tape.objects.add(order);
                order.movedData = order.kind == Order.Kind.WRITE;
            }
            case READ -> {
                World.require(tape.position < tape.objects.size(), "%s found a block that nobody wrote", order);
                byte[] block = tape.objects.get(tape.position++).block();
                byte[] wanted = Arrays.copyOf(block, Math.min(block.length, order.argument));
                order.isRightData = data -> Arrays.equals(data, wanted);
                order.movedData = block.length > 0;
            }
            case LOCATE -> tape.position = order.argument;
            case UNLOAD -> tape.position = 0;
            case READ_POSITION -> {
                int position = tape.position;
                order.isRightData =
                        data -> data.length == 20 && ByteBuffer.wrap(data).getInt(4) == position;
                order.movedData = true;
            }
            case MOVE_MEDIUM ->
                World.require(
                        fullElements.remove(order.argument >>> 16) && fullElements.add(order.argument & 0xFFFF),
                        "%s cannot have worked",
                        order);
            case READ_ELEMENT_STATUS -> {
                Set<Integer> full = Set.copyOf(fullElements);
                order.isRightData = data -> reports(ByteBuffer.wrap(data), full);
                order.movedData = true;
            }
        }
    }

    private static boolean reports(ByteBuffer data, Set<Integer> full) {
        int headers = 16;
        int each = data.limit() < headers ? 0 : data.getShort(10);
        return data.limit() == headers + each * Order.REPORTED_CELLS
                && IntStream.range(0, Order.REPORTED_CELLS).allMatch(index -> {
                    int address = SimulatedLibrary.FIRST_CELL + index;
                    int at = headers + index * each;
                    return data.getShort(at) == address && ((data.get(at + 2) & 1) != 0) == full.contains(address);
                });
    }

    void onResult(Order order, ScsiResult result) {
        World.require(order.told == null, "%s was answered twice", order);
        if (result instanceof ScsiResult.Failed failed) {
            order.told = UNKNOWN;
            world.trace.note("%s fails: %s", order, failed.reason());
            return;
        }
        ScsiResult.Answered answered = (ScsiResult.Answered) result;
        byte[] data = ByteBufUtil.getBytes(answered.dataIn());
        answered.dataIn().release();
        order.told = outcomeOf(answered.response());
        world.trace.note("%s is answered with %s and %d bytes", order, order.told, data.length);
        if (order.outcome == null) {
            World.require(isRefusal(order.told), "%s was reported done (%s) but never ran", order, order.told);
        } else {
            World.require(
                    order.told.equals(order.outcome),
                    "%s ran (%s) but was reported as %s",
                    order,
                    order.outcome,
                    order.told);
        }
        World.require(order.isRightData.test(data), "%s returned wrong bytes", order);
    }

    private static String outcomeOf(FcpRsp response) {
        byte[] sense = response.sense();
        if (sense.length > 0) {
            return SenseParser.parse(sense).orElseThrow().code();
        }
        return Arrays.stream(Status.values())
                .filter(status -> status.code() == response.status())
                .findFirst()
                .orElseThrow()
                .name();
    }
}
