"""What every reader and writer uses: words, weights, repeats, directives and start symbols."""
