package org.tapeloop.appliance.cartridge;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.tape.cartridge.Attribute;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeMemory;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.ssc.HostAttributes;

/**
 * What an imported cartridge has besides its records. The HTTP API calls these its traits.
 *
 * @param worm makes it write-once even if its medium is not
 * @param partitionBytes each partition's capacity; null for one partition
 * @param attributes of its cartridge memory: those that a host can write, and the load count
 */
public record CartridgeProperties(
        boolean writeProtected,
        boolean worm,
        @Nullable List<Long> partitionBytes,
        @Nullable List<Value> attributes) {
    /** One attribute, with SPC's format byte, and its bytes in hexadecimal. */
    public record Value(
            int partition, int id, int format, @Nullable String hex) {
        public static Value of(Attribute attribute) {
            return new Value(
                    attribute.partition(),
                    attribute.id(),
                    attribute.format(),
                    HexFormat.of().formatHex(attribute.bytes()));
        }

        private Attribute checked(int partitions) {
            byte[] bytes = HexFormat.of().parseHex(Objects.requireNonNullElse(hex, ""));
            boolean valid = id == Attribute.LOAD_COUNT
                    ? partition == 0 && format == Attribute.READ_ONLY && bytes.length == Long.BYTES
                    : HostAttributes.includes(id)
                            && HostAttributes.takes(id, bytes.length)
                            && format >= Attribute.BINARY
                            && format <= Attribute.TEXT;
            if (!valid || partition < 0 || partition >= partitions) {
                throw new IllegalArgumentException(
                        "the cartridge cannot have an attribute %04Xh of format %02Xh and %d bytes in partition %d"
                                .formatted(id, format, bytes.length, partition));
            }
            return Attribute.of(partition, id, format, bytes);
        }
    }

    /** Applies the properties to a blank cartridge. */
    void applyTo(Cartridge cartridge, CartridgeSpec spec) throws IOException {
        if (partitionBytes != null) {
            checkPartitions(partitionBytes, spec);
            cartridge.format(partitionBytes);
        }
        CartridgeMemory memory = cartridge.memory();
        for (Value value : Objects.requireNonNullElse(attributes, List.<Value>of())) {
            if (value == null) {
                throw new IllegalArgumentException("an attribute must be an object");
            }
            memory = memory.with(value.checked(cartridge.partitionCount()));
        }
        cartridge.setMemory(memory);
        cartridge.setWriteProtected(writeProtected);
        if (worm) {
            cartridge.makeWorm();
        }
    }

    private static void checkPartitions(List<Long> capacities, CartridgeSpec spec) {
        int most = Media.named(spec.medium()).maxPartitions();
        if (capacities.size() > most) {
            throw new IllegalArgumentException(
                    spec.medium() + " cannot have " + capacities.size() + " partitions, but at most " + most);
        }
        long left = spec.capacityBytes();
        for (Long capacity : capacities) {
            if (capacity == null || capacity <= 0 || capacity > left) {
                throw new IllegalArgumentException(
                        "partitions of " + capacities + " bytes do not fit a cartridge of " + spec.capacityBytes());
            }
            left -= capacity;
        }
    }
}
