package org.tapeloop.tools.cartridge;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.cartridge.CartridgeProperties;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.tape.catalog.DriveModels;
import org.tapeloop.tape.drive.Medium;
import org.tapeloop.tape.image.Mhvtl;
import org.tapeloop.tape.image.MhvtlMemory;
import org.tapeloop.tape.image.MhvtlMemory.Purpose;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;

/** Decides what an mhvtl cartridge becomes here, and puts whatever it loses on the way into words. */
final class MhvtlImport {
    /**
     * The cartridge to be made.
     *
     * @param partitions the numbers, in mhvtl, of those that it gets
     */
    record Plan(List<Integer> partitions, CartridgeProperties traits, List<String> warnings) {}

    private final Mhvtl cartridge;
    private final MhvtlMemory memory;
    private final @Nullable Integer onlyPartition;

    MhvtlImport(Mhvtl cartridge, @Nullable Integer onlyPartition) {
        this.cartridge = cartridge;
        this.onlyPartition = onlyPartition;
        memory = cartridge.memory();
    }

    Mhvtl cartridge() {
        return cartridge;
    }

    /** The cartridge keeps its own medium, unless the user has named one or Tapeloop has no such medium. */
    Cartridges.Blank blank(Cartridges.Blank asked) {
        return asked.medium() != null
                ? asked
                : new Cartridges.Blank(asked.label(), ownMedium().orElse(null), asked.capacityBytes());
    }

    private Optional<String> ownMedium() {
        String name = memory.medium();
        Stream<String> candidates = switch (memory.purpose()) {
            case CLEANING -> Stream.of(name.replaceFirst("-.*", "") + "-CLEAN");
            case WORM -> Stream.of(name + "-WORM", name);
            case DATA, DISCARDING -> Stream.of(name);
        };
        return candidates
                .filter(candidate ->
                        DriveModels.media().stream().map(Medium::name).anyMatch(candidate::equals))
                .findFirst();
    }

    /** For the blank cartridge that the library has begun. */
    Plan plan(Cartridges.Ticket ticket) throws IOException {
        Medium medium = Media.named(ticket.medium());
        List<String> warnings = new ArrayList<>();
        if (memory.problem() != null) {
            warnings.add(
                    "The medium, write protection, WORM and cartridge memory may be lost: " + memory.problem() + ".");
        }
        if (!memory.medium().isEmpty() && !ownMedium().equals(Optional.of(medium.name()))) {
            warnings.add("mhvtl's " + memory.medium() + (memory.purpose() == Purpose.CLEANING ? " cleaning" : "")
                    + " cartridge has become " + medium.name()
                    + (ownMedium().isEmpty() ? ", because Tapeloop has no such medium." : "."));
        }
        boolean wormByFlag = memory.purpose() == Purpose.WORM && medium.kind() != Medium.Kind.WORM;
        if (wormByFlag) {
            warnings.add("It stays write-once, although " + medium.name() + " is no WORM medium.");
        }
        List<Integer> partitions = partitions(medium);
        if (partitions.size() < cartridge.partitionCount()) {
            warnings.add("It has " + partitions.size() + " of mhvtl's " + cartridge.partitionCount() + " partitions"
                    + (onlyPartition != null
                            ? "."
                            : ", the most that " + medium.name() + " can. The others were blank."));
        }
        warnings.add("Not kept: " + String.join(", ", dropped(ticket, medium, partitions.size())) + ".");
        CartridgeProperties traits = new CartridgeProperties(
                memory.isWriteProtected(),
                wormByFlag,
                partitions.size() == 1 ? null : capacities(partitions.size(), ticket.capacityBytes()),
                memory.attributes(partitions.size()).stream()
                        .map(CartridgeProperties.Value::of)
                        .toList());
        return new Plan(partitions, traits, warnings);
    }

    private List<Integer> partitions(Medium medium) throws IOException {
        if (onlyPartition != null) {
            return List.of(onlyPartition);
        }
        for (int number = medium.maxPartitions(); number < cartridge.partitionCount(); number++) {
            if (!cartridge.isBlank(number)) {
                throw new IllegalArgumentException("the cartridge has records in partition " + number + ", and "
                        + medium.name() + " has at most " + Plurals.count(medium.maxPartitions(), "partition")
                        + "; give another --medium, or choose one with --partition");
            }
        }
        return IntStream.range(0, Math.min(medium.maxPartitions(), cartridge.partitionCount()))
                .boxed()
                .toList();
    }

    /**
     * Each partition gets what its records need, since they may have been compressed in mhvtl and are not here. The room
     * that is left is shared in the proportions that mhvtl recorded, or equally if it recorded none.
     */
    private List<Long> capacities(int count, long totalBytes) throws IOException {
        long[] needs = new long[count];
        for (int number = 0; number < count; number++) {
            needs[number] = Math.max(1, cartridge.footprint(number));
        }
        long spare = totalBytes - Arrays.stream(needs).sum();
        if (spare < 0) {
            throw new IOException("its partitions do not fit a cartridge of " + Sizes.format(totalBytes)
                    + "; give a larger --capacity");
        }
        double[] weights = IntStream.range(0, count)
                .mapToDouble(number -> Math.max(1, memory.partitionBytes(number)))
                .toArray();
        double allWeights = Arrays.stream(weights).sum();
        List<Long> capacities = new ArrayList<>();
        long left = spare;
        for (int number = 0; number < count; number++) {
            long share = number == count - 1 ? left : Math.min(left, (long) (spare * (weights[number] / allWeights)));
            capacities.add(needs[number] + share);
            left -= share;
        }
        return capacities;
    }

    private List<String> dropped(Cartridges.Ticket ticket, Medium medium, int partitions) {
        List<String> dropped = new ArrayList<>(List.of("mhvtl's serial number and usage counters"));
        if (!medium.isCleaning() && memory.capacityBytes() > 0 && memory.capacityBytes() != ticket.capacityBytes()) {
            dropped.add("its capacity of " + Sizes.format(memory.capacityBytes()) + " (it now has "
                    + Sizes.format(ticket.capacityBytes()) + ")");
        }
        if (partitions > 1) {
            dropped.add("the exact sizes of its partitions");
        }
        dropped.addAll(memory.droppedAttributes());
        return dropped;
    }
}
