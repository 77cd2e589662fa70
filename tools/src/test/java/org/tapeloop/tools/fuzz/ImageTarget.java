package org.tapeloop.tools.fuzz;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.tape.cartridge.Run;
import org.tapeloop.tape.image.ImageFile;
import org.tapeloop.tape.image.ImageReader;
import org.tapeloop.tape.image.ImageRecord;
import org.tapeloop.tape.image.Mhvtl;
import org.tapeloop.tape.image.MhvtlMemory;
import org.tapeloop.tape.image.Packing;
import org.tapeloop.tools.cartridge.Images;
import org.tapeloop.tools.cartridge.MhvtlFiles;
import org.tapeloop.tools.trace.Framing;

/**
 * The input's first byte says how the rest is read: as an image of a named format, as one whose content must tell, or as
 * an mhvtl folder. A folder is a series of files, each a byte that picks its name, two of length, and its content.
 */
final class ImageTarget implements FileTarget {
    private static final List<ImageFile.Format> FORMATS = List.of(ImageFile.Format.values());
    private static final int BY_CONTENT = FORMATS.size();
    private static final int FOLDER = BY_CONTENT + 1;
    private static final List<String> NAMES = List.of(
            "mam", "mhvtl_data", "meta", "indx", "data", "meta.0", "indx.0", "data.0", "meta.1", "indx.1", "data.1");

    /** A few kilobytes can unpack to far more within the product's limits, which would only slow the fuzzer down. */
    private static final int MAX_BYTES = 4 << 20;

    // What zlib, libbz2 and liblzo2 make of the same 180 bytes.
    private static final String ZLIB = "789c0b492c48cdc9cf2f5008193a0c00074043d1";
    private static final String BZIP2 =
            "425a6839314159265359fd3fe1ea0000139380400004002204c0002000310c0052a06984d1364d93a4f1304c27c5dc914e14243f4ff87a80";
    private static final String LZO = "06546170656c6f6f7020207b20000c656c6f6f7020546170656c6f6f7020110000";

    @Override
    public List<byte[]> seeds() throws IOException {
        byte[] simh = Framing.bytes("03000000 61626300 03000000 feffffff 00000000 02000080 6465 02000080 ffffffff");
        List<byte[]> seeds = new ArrayList<>(List.of(
                input(BY_CONTENT, simh),
                input(BY_CONTENT, Framing.bytes("03000000 616263 03000000 00000000")),
                input(BY_CONTENT, Framing.bytes("0100 0000 8000 61 0100 0100 2000 62 0000 0100 4000")),
                input(BY_CONTENT, Framing.bytes("1400 0000 a100" + ZLIB + "3800 1400 a200" + BZIP2)),
                input(FORMATS.indexOf(ImageFile.Format.TPC), Framing.bytes("0300 61626300 0000 ffff"))));
        for (Packing packing : Packing.values()) {
            seeds.add(input(BY_CONTENT, Images.pack(packing, simh)));
        }
        seeds.add(folder(new MhvtlFiles(6, "U-616", MhvtlFiles.WORM, true)
                .partitionBytes(0, 1 << 20)
                .partition("abc", "")
                .partition("de")
                .files()));
        for (Map.Entry<Integer, String> packed : Map.of(1, ZLIB, 4, LZO).entrySet()) {
            Map<String, byte[]> files = new MhvtlFiles(3, "DLT-IV", MhvtlFiles.DATA, false)
                    .partition("x")
                    .files();
            byte[] data = Framing.bytes(packed.getValue());
            files.put("data", data);
            // The entry's flags, and the block's length before and after compression.
            ByteBuffer.wrap(files.get("indx"))
                    .put(12, packed.getKey().byteValue())
                    .put(20, (byte) 180)
                    .put(24, (byte) data.length);
            seeds.add(folder(files));
        }
        return seeds;
    }

    private static byte[] input(int mode, byte[] rest) {
        return ByteBuffer.allocate(1 + rest.length).put((byte) mode).put(rest).array();
    }

    private static byte[] folder(Map<String, byte[]> files) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        files.forEach((name, content) -> all.writeBytes(ByteBuffer.allocate(3 + content.length)
                .put((byte) NAMES.indexOf(name))
                .putChar((char) content.length)
                .put(content)
                .array()));
        return input(FOLDER, all.toByteArray());
    }

    @Override
    public long read(byte[] input) {
        if (input.length == 0) {
            return 0;
        }
        int mode = Byte.toUnsignedInt(input[0]) % (FOLDER + 1);
        try {
            if (mode == FOLDER) {
                return readFolder(ByteBuffer.wrap(input).position(1));
            }
            InputStream file = new ByteArrayInputStream(input, 1, input.length - 1);
            return count(new ImageFile(file, mode == BY_CONTENT ? null : FORMATS.get(mode), true));
        } catch (IOException e) {
            FileTarget.checkRefusal(e);
            return 0;
        }
    }

    private static long readFolder(ByteBuffer input) throws IOException {
        Map<String, byte[]> files = new HashMap<>();
        while (input.remaining() >= 3) {
            String name = NAMES.get(Byte.toUnsignedInt(input.get()) % NAMES.size());
            byte[] content = new byte[Math.min(input.getChar(), input.remaining())];
            input.get(content);
            files.put(name, content);
        }
        Mhvtl cartridge = new Mhvtl(new Mhvtl.Folder() {
            @Override
            public long size(String name) {
                return files.getOrDefault(name, new byte[0]).length;
            }

            @Override
            public InputStream open(String name) {
                return new ByteArrayInputStream(files.getOrDefault(name, new byte[0]));
            }
        });
        MhvtlMemory memory = cartridge.memory();
        String words = memory.medium() + memory.droppedAttributes() + memory.isWriteProtected();
        Sandbox.check(words.chars().noneMatch(Character::isISOControl), "a name has a control character");
        Sandbox.check(
                memory.attributes(cartridge.partitionCount()).stream().allMatch(each -> each.length() > 0),
                "an attribute is empty");
        long records = 0;
        for (int number = 0; number < cartridge.partitionCount(); number++) {
            Sandbox.check(cartridge.footprint(number) >= 0 && memory.partitionBytes(number) >= 0, "a size is negative");
            records += count(cartridge.partition(number));
        }
        return records;
    }

    private static long count(ImageReader reader) throws IOException {
        long records = 0;
        long bytes = 0;
        for (ImageRecord record = reader.next(); record != null && bytes < MAX_BYTES; record = reader.next()) {
            Sandbox.check(record.data().length <= Run.MAX_BLOCK_BYTES, "a block is too long for a cartridge");
            bytes += 1024 + record.data().length;
            records++;
        }
        return records;
    }
}
