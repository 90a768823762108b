/* Reads pairs of a type's index and a delimited message from stdin. Decodes each with nanopb, and prints it encoded
 * again, in hex, or else "!" and nanopb's error. types.h lists the types. */
#include <pb_decode.h>
#include <pb_encode.h>
#include <stdio.h>
#include <stdlib.h>

#include "types.h"

static const struct {
  const pb_msgdesc_t *fields;
  size_t size;
} types[] = {TYPES};

static pb_byte_t input[1 << 26];
static pb_byte_t output[1 << 20];

int main(void) {
  pb_istream_t all = pb_istream_from_buffer(input, fread(input, 1, sizeof input, stdin));
  while (all.bytes_left > 0) {
    uint32_t index;
    pb_istream_t in;
    if (!pb_decode_varint32(&all, &index) || !pb_make_string_substream(&all, &in)) return 1;
    void *message = calloc(1, types[index].size);
    pb_ostream_t out = pb_ostream_from_buffer(output, sizeof output);
    size_t size = in.bytes_left;
    pb_byte_t *start = in.state;
    if (!pb_decode(&in, types[index].fields, message)) printf("!%s", PB_GET_ERROR(&in));
    else if (!pb_encode(&out, types[index].fields, message)) printf("!cannot encode: %s", PB_GET_ERROR(&out));
    else for (size_t i = 0; i < out.bytes_written; i++) printf("%02x", output[i]);
    printf("\n");
    free(message);
    /* A failure deep inside a message leaves the stream anywhere. */
    all.state = start + size;
  }
  return 0;
}
